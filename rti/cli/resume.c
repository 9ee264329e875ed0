#include "cli/command.h"
#include "cli/run_arguments.h"

typedef struct arguments {
    run_arguments_t run;
    option_list_t plugin_folders;
} arguments_t;

static const option_t options[] = {
    {"folder", OPTION_MEMBER(arguments_t, run.options.folder, OPTION_FOLDER),
     .flags = OPTION_OPERAND | OPTION_REQUIRED, .value = "DIR", .help = "The run's results folder"},
    {"as-saved", OPTION_MEMBER(arguments_t, run.options.as_saved, OPTION_SWITCH),
     .help = "Go on with the checkpoint's copy of the scenario and its input files, even if the "
             "originals have changed"},
    {"plugins", OPTION_MEMBER(arguments_t, plugin_folders, OPTION_GROUP),
     .members = plugin_path_options},
    {"processes", OPTION_MEMBER(arguments_t, run, OPTION_GROUP), .members = process_options},
    {"conduct", OPTION_MEMBER(arguments_t, run, OPTION_GROUP), .members = conduct_options},
    {"rti", OPTION_MEMBER(arguments_t, run.options.venue.hosts_join, OPTION_SWITCH),
     .help = "Go on as \"tutti rti\" does, with hosts that join by themselves"},
    {"guests", OPTION_MEMBER(arguments_t, run, OPTION_GROUP), .members = guest_options},
    {0},
};

static bool run(const void *given, problem_t *problem)
{
    const arguments_t *arguments = given;
    return run_arguments_resume(&arguments->run, &arguments->plugin_folders, problem);
}

const command_t resume_command = {
    .name = "resume",
    .summary = "Go on with a run from its last checkpoint",
    .description = "Goes on with a run from its last whole checkpoint, to the results that an "
                   "unbroken run gives. Tracing and the intervals of checkpoints carry over.",
    .options = options,
    .arguments_size = sizeof(arguments_t),
    .run = run,
};
