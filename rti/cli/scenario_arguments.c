#include "cli/scenario_arguments.h"

#include "launch/console.h"
#include "launch/watchdog.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>

const option_t plugin_path_options[] = {
    {"plugin-path", .type = OPTION_FOLDER, .size = sizeof(option_list_t), .flags = OPTION_REPEATS,
     .value = "DIR", .help = "Look for plugins in this folder first"},
    {0},
};

const option_t scenario_options[] = {
    {"scenario", OPTION_MEMBER(scenario_arguments_t, file, OPTION_FILE),
     .flags = OPTION_OPERAND | OPTION_REQUIRED, .value = "SCENARIO",
     .help = "The scenario, a JSON file"},
    {"set", OPTION_MEMBER(scenario_arguments_t, settings, OPTION_TEXT), .flags = OPTION_REPEATS,
     .value = "PATH=VALUE", .help = "Change one value, as in federates.card.config.units=8"},
    {"seed", OPTION_MEMBER(scenario_arguments_t, seed, OPTION_TEXT), .value = "N",
     .help = "Use this seed in place of the scenario's"},
    {"plugins", OPTION_MEMBER(scenario_arguments_t, plugin_folders, OPTION_GROUP),
     .members = plugin_path_options},
    {0},
};

bool scenario_arguments_check_seed(const scenario_arguments_t *arguments, problem_t *problem)
{
    const char *text = arguments->seed;
    uint64_t seed;
    return !text || !tutti_parse_unsigned(text, strlen(text), &seed) ||
           problem_set(problem, STATUS_BAD_INPUT,
                       "--seed: \"%s\" is not a seed; write a whole number from 0 to %" PRIu64,
                       text, UINT64_MAX);
}

bool scenario_arguments_load(const scenario_arguments_t *arguments, scenario_t **scenario,
                             problem_t *problem)
{
    if (!scenario_arguments_check_seed(arguments, problem))
        return false;
    option_list_t settings = {0};
    for (size_t i = 0; i < arguments->settings.count; i++)
        *TUTTI_APPEND(&settings) = arguments->settings.items[i];
    char *seed = arguments->seed ? tutti_format("seed=%s", arguments->seed) : NULL;
    if (seed)
        *TUTTI_APPEND(&settings) = seed;
    bool loaded = scenario_load(arguments->file, settings.items, settings.count, scenario, problem);
    free(seed);
    free(settings.items);
    return loaded;
}

bool scenario_arguments_open(const scenario_arguments_t *arguments, federation_t **federation,
                             problem_t *problem)
{
    scenario_t *scenario;
    if (!scenario_arguments_load(arguments, &scenario, problem))
        return false;
    federation_options_t options = {
        .plugin_folders = arguments->plugin_folders.items,
        .plugin_folder_count = arguments->plugin_folders.count,
        .warn = console_warn,
    };
    watchdog_t *watchdog = watchdog_start(USUAL_STALL_PATIENCE);
    bool opened = federation_open(scenario, &options, federation, problem);
    watchdog_stop(watchdog);
    if (!opened)
        scenario_free(scenario);
    return opened;
}

void scenario_arguments_close(federation_t *federation)
{
    scenario_t *scenario = federation->scenario;
    watchdog_t *watchdog = watchdog_start(USUAL_STALL_PATIENCE);
    federation_close(federation);
    watchdog_stop(watchdog);
    scenario_free(scenario);
}
