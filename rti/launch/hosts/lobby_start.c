// The command lines and environments of the run's own hosts and programs.
#include "launch/hosts/lobby.h"

#include "base/file.h"

#include <stdlib.h>
#include <tutti/kit/number.h>

typedef TUTTI_ARRAY(char *) words_t; // each is allocated

static void free_words(words_t *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free((void *)words->items);
}

static bool start_host(const lobby_t *lobby, peer_t *peer, problem_t *problem)
{
    const venue_options_t *options = lobby->options;
    words_t words = {0};
    *TUTTI_APPEND(&words) = tutti_strdup("tutti");
    *TUTTI_APPEND(&words) = tutti_strdup("host");
    *TUTTI_APPEND(&words) = tutti_format("--name=%s", peer->name);
    *TUTTI_APPEND(&words) = tutti_format("--certs=%s", lobby->keys);
    *TUTTI_APPEND(&words) = tutti_format("--launched-among=%u", lobby->processes_here);
    *TUTTI_APPEND(&words) =
        tutti_format("--stall-warning=%s", tutti_show_time(options->stall_patience).text);
    if (options->threads)
        *TUTTI_APPEND(&words) = tutti_format("--threads=%u", options->threads);
    for (size_t i = 0; i < options->plugin_folder_count; i++)
        *TUTTI_APPEND(&words) = tutti_format("--plugin-path=%s", options->plugin_folders[i]);
    *TUTTI_APPEND(&words) = NULL;
    char *program = realpath("/proc/self/exe", NULL); // NULL once a new build has replaced it
    launch_t launch = {program ? program : "/proc/self/exe", (const char *const *)words.items,
                       (const char *[]){NULL}};
    bool started =
        child_start(&launch, &peer->child, problem) ||
        problem_set(problem, STATUS_FAILED, "cannot start host \"%s\": %s; ask for fewer processes",
                    peer->name, problem->text);
    free(program);
    free_words(&words);
    return started;
}

// Tutti's Python package comes last, so that an installed one is preferred.
static char *python_path_variable(void)
{
    const char *present = getenv("PYTHONPATH");
    bool is_set = present && *present;
    char *prefix = file_install_prefix();
    char *variable = tutti_format("PYTHONPATH=%s%s%s/lib/tutti/python", is_set ? present : "",
                                  is_set ? ":" : "", prefix);
    free(prefix);
    return variable;
}

static bool start_program(const lobby_t *lobby, peer_t *peer, problem_t *problem)
{
    const char *const *command = peer->program->spec->command;
    words_t variables = {0};
    *TUTTI_APPEND(&variables) = tutti_format("TUTTI_NAME=%s", peer->name);
    *TUTTI_APPEND(&variables) = tutti_format("TUTTI_RTI=%s", lobby->address);
    *TUTTI_APPEND(&variables) = tutti_format("TUTTI_CERTS=%s", lobby->keys);
    *TUTTI_APPEND(&variables) = tutti_strdup("TUTTI_LAUNCHED=1");
    *TUTTI_APPEND(&variables) = python_path_variable();
    if (!getenv("PYTHONHASHSEED")) // or the order of a set would differ from run to run
        *TUTTI_APPEND(&variables) = tutti_strdup("PYTHONHASHSEED=0");
    *TUTTI_APPEND(&variables) = NULL;
    launch_t launch = {command[0], command, (const char *const *)variables.items,
                       peer->program->folder};
    bool started =
        child_start(&launch, &peer->child, problem) ||
        problem_at(problem, peer->program->place,
                   "cannot start \"%s\": %s; correct \"command\", in which a path counts "
                   "from the scenario's folder, or a script's #! line",
                   command[0], problem->text);
    free_words(&variables);
    return started;
}

bool lobby_summon(lobby_t *lobby, peer_t *peer, problem_t *problem)
{
    if (peer->origin != ORIGIN_CHILD || peer->wire || peer->child)
        return true;
    return peer->program ? start_program(lobby, peer, problem) : start_host(lobby, peer, problem);
}
