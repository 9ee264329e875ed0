#include "cli/command.h"
#include "cli/run_arguments.h"

typedef struct arguments {
    scenario_arguments_t scenario;
    run_arguments_t run;
} arguments_t;

static const option_t options[] = {
    {"output", OPTION_MEMBER(arguments_t, run, OPTION_GROUP), .members = output_options},
    {"scenario", OPTION_MEMBER(arguments_t, scenario, OPTION_GROUP), .members = scenario_options},
    {"processes", OPTION_MEMBER(arguments_t, run, OPTION_GROUP), .members = process_options},
    {"conduct", OPTION_MEMBER(arguments_t, run, OPTION_GROUP), .members = conduct_options},
    {0},
};

static const char *const examples[] = {
    "tutti run examples/outbreak.json",
    "tutti run examples/outbreak.json --set federates.card.config.units=1 --out slow",
    "tutti run long.json --out long --checkpoint-every 1h",
    NULL,
};

static bool run(const void *given, problem_t *problem)
{
    const arguments_t *arguments = given;
    return run_arguments_start(&arguments->run, &arguments->scenario, problem);
}

const command_t run_command = {
    .name = "run",
    .summary = "Run a scenario and write its results",
    .description = "Runs a scenario and writes its results. INT (Ctrl-C) or TERM saves a "
                   "checkpoint and the results so far; \"tutti resume\" goes on from there.",
    .examples = examples,
    .options = options,
    .arguments_size = sizeof(arguments_t),
    .run = run,
};
