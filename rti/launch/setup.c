#include "launch/setup.h"

#include "launch/console.h"
#include "launch/recovery.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>
#include <unistd.h>

static bool create_venue(run_t *run, problem_t *problem)
{
    venue_options_t options = run->options.venue;
    options.interruptible = run->options.interruptible;
    options.checkpoints = recovery_was_asked_for(&run->options);
    options.stall_patience = run->options.stall_patience;
    options.working_folder = run->working_folder;
    options.plugin_folders = run->options.plugin_folders;
    options.plugin_folder_count = run->options.plugin_folder_count;
    return venue_create(run->scenario, &options, &run->venue, problem);
}

static bool open_federation(run_t *run, problem_t *problem)
{
    if (!create_venue(run, problem))
        return false;
    federation_options_t options = {
        .plugin_folders = run->options.plugin_folders,
        .plugin_folder_count = run->options.plugin_folder_count,
        .stand_ins = venue_stand_ins(run->venue),
        .warn = run->options.silent ? NULL : console_warn,
    };
    federation_t *federation;
    if (!federation_open(run->scenario, &options, &federation, problem))
        return false;
    run->federation = federation;
    return true;
}

// They are searched after those that the run has.
static void add_plugin_folders(run_t *run, const char *const *added, size_t count)
{
    run_options_t *options = &run->options;
    size_t given = options->plugin_folder_count;
    const char **folders = tutti_arena_calloc(&run->arena, given + count, sizeof *folders);
    for (size_t i = 0; i < given + count; i++)
        folders[i] = i < given ? options->plugin_folders[i]
                               : tutti_arena_strdup(&run->arena, added[i - given]);
    options->plugin_folders = folders;
    options->plugin_folder_count = given + count;
}

bool setup_fresh(run_t *run, problem_t *problem)
{
    char *here = getcwd(NULL, 0);
    run->working_folder = tutti_arena_strdup(&run->arena, here ? here : ".");
    free(here);
    add_plugin_folders(run, run->scenario->plugin_folders, run->scenario->plugin_folder_count);
    return open_federation(run, problem) && venue_split(run->venue, run->federation, problem);
}

static void pack_member(const member_t *member, tutti_buffer_t *packed)
{
    pack_text(packed, member->digest.hex);
    size_t cut = pack_open(packed);
    member_pack_cut(member, packed);
    pack_close(packed, cut);
}

static bool report_damage(problem_t *problem)
{
    return problem_set(problem, STATUS_BAD_INPUT,
                       "the checkpoint does not fit its own scenario; start the run again");
}

// Adds the name of its plugin to `rebuilt` if that has changed.
static bool unpack_member(member_t *member, unpacker_t *packed, tutti_names_t *rebuilt,
                          problem_t *problem)
{
    const char *plugin_digest = unpack_text(packed);
    tutti_bytes_t cut = unpack_bytes(packed);
    if (packed->failed)
        return report_damage(problem);
    if (member->spec->plugin && strcmp(plugin_digest, member->digest.hex) != 0)
        tutti_names_add(rebuilt, member->spec->plugin, strlen(member->spec->plugin));
    return member_unpack_cut(member, cut, problem);
}

static bool unpack_members(const run_t *run, unpacker_t *packed, problem_t *problem)
{
    federation_t *federation = run->federation;
    tutti_names_t rebuilt = {0};
    bool unpacked = true;
    for (uint32_t i = 0; unpacked && i < federation->member_count; i++)
        unpacked = unpack_member(&federation->members[i], packed, &rebuilt, problem);
    for (size_t i = 0; unpacked && !run->options.silent && i < rebuilt.list.count; i++)
        console_note("warning: the plugin \"%s\" has been rebuilt since the checkpoint, so the "
                     "results may differ from those of an unbroken run",
                     rebuilt.list.items[i]);
    tutti_names_free(&rebuilt);
    return unpacked && (packed->remaining == 0 || report_damage(problem));
}

static void pack_plugin_folders(const run_options_t *options, tutti_buffer_t *packed)
{
    tutti_names_t folders = {0};
    for (size_t i = 0; i < options->plugin_folder_count; i++) {
        char *absolute = realpath(options->plugin_folders[i], NULL);
        if (absolute)
            tutti_names_add(&folders, absolute, strlen(absolute));
        free(absolute);
    }
    pack_u64(packed, folders.list.count);
    for (size_t i = 0; i < folders.list.count; i++)
        pack_text(packed, folders.list.items[i]);
    tutti_names_free(&folders);
}

static void unpack_plugin_folders(run_t *run, unpacker_t *packed)
{
    TUTTI_ARRAY(const char *) folders = {0};
    for (uint64_t left = unpack_u64(packed); left > 0 && !packed->failed; left--)
        *TUTTI_APPEND(&folders) = unpack_text(packed);
    add_plugin_folders(run, folders.items, folders.count);
    free(folders.items);
}

void setup_pack(const run_t *run, tutti_buffer_t *packed)
{
    pack_text(packed, run->working_folder);
    pack_plugin_folders(&run->options, packed);
    pack_u32(packed, run->options.trace);
    pack_u64(packed, (uint64_t)run->options.checkpoint_every);
    pack_u64(packed, (uint64_t)run->options.checkpoint_wall);
    size_t scenario = pack_open(packed);
    scenario_pack(run->scenario, packed);
    pack_close(packed, scenario);
    for (uint32_t i = 0; i < run->federation->member_count; i++)
        pack_member(&run->federation->members[i], packed);
}

static void unpack_interval(unpacker_t *packed, tutti_time_t *interval)
{
    tutti_time_t stored = (tutti_time_t)unpack_u64(packed);
    packed->failed |= stored < 0;
    if (*interval == 0)
        *interval = stored;
}

static bool unpack_scenario(run_t *run, unpacker_t *packed, problem_t *problem)
{
    tutti_bytes_t stored = unpack_bytes(packed);
    scenario_t *scenario;
    if (packed->failed)
        return report_damage(problem);
    if (!scenario_unpack(stored, &scenario, problem))
        return false;
    run->scenario = scenario;
    if (run->options.as_saved || scenario_check_unchanged(scenario, run->working_folder, problem))
        return true;
    return problem_set(problem, STATUS_BAD_INPUT,
                       "%s; undo that, start a new run, or add --as-saved to go on with the copy "
                       "in the checkpoint",
                       problem->text);
}

bool setup_unpack(run_t *run, tutti_bytes_t packed, problem_t *problem)
{
    unpacker_t unpacker = unpacker_of(packed);
    run->working_folder = tutti_arena_strdup(&run->arena, unpack_text(&unpacker));
    unpack_plugin_folders(run, &unpacker);
    run->options.trace = unpack_u32(&unpacker);
    unpack_interval(&unpacker, &run->options.checkpoint_every);
    unpack_interval(&unpacker, &run->options.checkpoint_wall);
    if (!unpack_scenario(run, &unpacker, problem) || !open_federation(run, problem) ||
        !unpack_members(run, &unpacker, problem))
        return false;
    federation_seal(run->federation);
    return true;
}

static void print_warning(const char *federate, tutti_time_t time, const char *text)
{
    if (text)
        console_note("warning: %s, at %s: %s", federate, tutti_show_time(time).text, text);
    else
        console_warn(federate, "its further warnings are only counted, in run.json");
}

void setup_results(run_t *run)
{
    results_options_t options = {
        .folder = run->options.discard ? NULL : run->options.folder,
        .trace = run->options.trace,
        .warn = run->options.silent ? NULL : print_warning,
    };
    results_destroy(run->results);
    run->results = results_create(run->federation, &options);
}
