#include "cli/stage.h"

#include "base/clock.h"
#include "base/file.h"
#include "launch/child.h"
#include "launch/run.h"
#include "launch/signals.h"
#include "results/checkpoint.h"

#include <stdio.h>
#include <stdlib.h>
#include <tutti/kit/number.h>

enum { PARTS_TRIED = 3, OPEN_FOLDERS = 8 };

static const double POLL_SECONDS = 2e-3;

bool stage_open(stage_t *stage, problem_t *problem)
{
    stage->scratch = file_make_scratch(problem);
    return stage->scratch != NULL;
}

void stage_close(stage_t *stage, bool keep_results)
{
    if (!keep_results)
        file_remove_tree(stage->scratch);
    free(stage->scratch);
    tutti_arena_free(&stage->arena);
}

// Moves text from the heap to the arena.
static const char *keep(stage_t *stage, char *text)
{
    const char *kept = tutti_arena_strdup(&stage->arena, text);
    free(text);
    return kept;
}

const char *stage_folder(stage_t *stage, const char *name)
{
    return keep(stage, tutti_format("%s/%s", stage->scratch, name));
}

// The user's settings, then those that decide the parts. The caller frees the items.
static option_list_t settings_for(stage_t *stage, bool in_parts)
{
    option_list_t settings = {0};
    for (size_t i = 0; i < stage->arguments->settings.count; i++)
        *TUTTI_APPEND(&settings) = stage->arguments->settings.items[i];
    for (uint32_t i = 0; i < stage->federation->member_count; i++) {
        const member_t *member = &stage->federation->members[i];
        uint32_t parts = member->entity_count < PARTS_TRIED ? member->entity_count : PARTS_TRIED;
        if (in_parts && member->spec->parts > 1)
            continue;
        if (parts > 0)
            *TUTTI_APPEND(&settings) =
                keep(stage, tutti_format("federates.%s.parts=%u", member->spec->name,
                                         in_parts ? parts : 1));
    }
    return settings;
}

bool stage_run_here(stage_t *stage, const char *name, problem_t *problem)
{
    scenario_arguments_t arguments = *stage->arguments;
    arguments.settings = settings_for(stage, false);
    run_options_t options = {
        .folder = stage_folder(stage, name),
        .trace = true,
        .silent = true,
        .no_report = true,
        .plugin_folders = arguments.plugin_folders.items,
        .plugin_folder_count = arguments.plugin_folders.count,
        .venue = {.threads = 1, .processes = 1},
        .checkpoint_wall = TUTTI_NEVER,
        .interruptible = true,
    };
    scenario_t *scenario;
    run_t *run = NULL;
    bool done = scenario_arguments_load(&arguments, &scenario, problem) &&
                run_open(scenario, &options, &run, problem) && run_execute(run, problem);
    if (run)
        run_close(run);
    free(arguments.settings.items);
    return done;
}

static void add_option(option_list_t *words, const char *option, const char *value)
{
    *TUTTI_APPEND(words) = option;
    *TUTTI_APPEND(words) = value;
}

static bool await(pid_t child, problem_t *problem)
{
    fate_t fate;
    while (!child_has_ended(child, &fate)) {
        if (signals_interrupt()) {
            child_end(child, 0);
            return problem_set(problem, STATUS_FAILED, "interrupted");
        }
        clock_sleep(POLL_SECONDS);
    }
    if (fate.signal == 0 && fate.status == STATUS_OK)
        return true;
    char *text = fate_describe(fate);
    bool refused = fate.signal == 0 && fate.status == STATUS_BAD_INPUT;
    problem_set(problem, refused ? STATUS_BAD_INPUT : STATUS_FAILED, "%s", text);
    free(text);
    return false;
}

// Completes a command line of this program, runs it and frees it.
static bool call(const stage_t *stage, option_list_t *words, const char *operand,
                 problem_t *problem)
{
    const option_list_t *folders = &stage->arguments->plugin_folders;
    for (size_t i = 0; i < folders->count; i++)
        add_option(words, "--plugin-path", folders->items[i]);
    add_option(words, "--quiet", "--silent");
    add_option(words, "--", operand);
    *TUTTI_APPEND(words) = NULL;
    launch_t launch = {"/proc/self/exe", words->items, (const char *const[]){NULL}};
    pid_t child;
    bool done = child_start(&launch, &child, problem) && await(child, problem);
    free(words->items);
    return done;
}

bool stage_run_apart(stage_t *stage, const manner_t *manner, problem_t *problem)
{
    option_list_t words = {0};
    add_option(&words, "tutti", "run");
    option_list_t settings = settings_for(stage, manner->in_parts);
    for (size_t i = 0; i < settings.count; i++)
        add_option(&words, "--set", settings.items[i]);
    free(settings.items);
    if (stage->arguments->seed)
        add_option(&words, "--seed", stage->arguments->seed);
    tutti_shown_t interval = tutti_show_time(manner->checkpoint_every);
    if (manner->checkpoint_every > 0)
        add_option(&words, "--checkpoint-every", interval.text);
    tutti_shown_t processes = tutti_show_int(manner->processes);
    add_option(&words, "--processes", processes.text);
    add_option(&words, "--threads", manner->in_parts ? "2" : "1");
    add_option(&words, "--out", stage_folder(stage, manner->name));
    add_option(&words, "--trace", "--force");
    return call(stage, &words, stage->arguments->file, problem);
}

bool stage_resume(stage_t *stage, const char *name, uint64_t checkpoint, problem_t *problem)
{
    const char *folder = stage_folder(stage, name);
    checkpoint_prune(folder, checkpoint, checkpoint);
    (void)remove(keep(stage, tutti_format("%s/" SUMMARY_FILE, folder)));
    option_list_t words = {0};
    add_option(&words, "tutti", "resume");
    add_option(&words, "--processes", "1");
    return call(stage, &words, folder, problem);
}
