// What the commands that run a federation share: options, and what they show while and after.
#ifndef RTI_CLI_RUN_ARGUMENTS_H
#define RTI_CLI_RUN_ARGUMENTS_H

#include "cli/scenario_arguments.h"
#include "launch/run.h"

typedef struct run_arguments {
    run_options_t options;
    const char *realtime, *serve;
    bool quiet;
} run_arguments_t;

// Groups whose struct is one and the same run_arguments_t.
extern const option_t conduct_options[]; // for any run
extern const option_t output_options[];  // for a new one
extern const option_t process_options[]; // for one that starts its own hosts
extern const option_t guest_options[];   // for one whose hosts join by themselves

// Both run to the end, with progress on a terminal and a table of results on standard output.
bool run_arguments_start(const run_arguments_t *arguments, const scenario_arguments_t *scenario,
                         problem_t *problem);
bool run_arguments_resume(const run_arguments_t *arguments, const option_list_t *plugin_folders,
                          problem_t *problem);

#endif
