#include "launch/hosts/host.h"
#include "cli/command.h"
#include "cli/key_arguments.h"
#include "cli/scenario_arguments.h"
#include "engine/engine.h"
#include "launch/hosts/net_module.h"
#include "launch/venue.h"
#include "launch/watchdog.h"

typedef struct arguments {
    host_options_t host;
    option_list_t plugin_folders;
} arguments_t;

static const option_t options[] = {
    {"name", OPTION_MEMBER(arguments_t, host.name, OPTION_TEXT), .flags = OPTION_REQUIRED,
     .value = "NAME", .help = "Which of the scenario's hosts this is"},
    {"rti", OPTION_MEMBER(arguments_t, host.address, OPTION_TEXT), .value = "HOST:PORT",
     .help = "Where the RTI listens (default: as the run has written in --certs)"},
    {"keys", OPTION_MEMBER(arguments_t, host.keys, OPTION_GROUP), .members = key_options},
    {"rti-name", OPTION_MEMBER(arguments_t, host.rti_name, OPTION_TEXT), .value = "NAME",
     .fallback = RTI_NAME, .help = "The name that the RTI's certificate must bear"},
    {"wait", OPTION_MEMBER(arguments_t, host.wait, OPTION_TIME), .value = "TIME",
     .fallback = USUAL_WAIT_TEXT,
     .help = "How long to try to join or rejoin, or \"never\" to go on"},
    {"stall-warning", OPTION_MEMBER(arguments_t, host.stall_patience, OPTION_TIME), .value = "TIME",
     .fallback = USUAL_STALL_PATIENCE_TEXT,
     .help = "Name a federate that takes this much wall time to set up or to close, or \"never\""},
    {"threads", OPTION_MEMBER(arguments_t, host.threads, OPTION_NUMBER), .value = "N", .least = 1,
     .help = "Worker threads (default: as many as pay)"},
    {"plugins", OPTION_MEMBER(arguments_t, plugin_folders, OPTION_GROUP),
     .members = plugin_path_options},
    {"launched-among", OPTION_MEMBER(arguments_t, host.launched_among, OPTION_NUMBER),
     .flags = OPTION_HIDDEN, .value = "N", .help = "A run started this host"},
    {0},
};

static const char *const examples[] = {
    "tutti host --name b --rti head.example.org:7400 --certs keys",
    NULL,
};

static bool run(const void *given, problem_t *problem)
{
    const arguments_t *arguments = given;
    host_options_t host = arguments->host;
    host.plugin_folders = arguments->plugin_folders.items;
    host.plugin_folder_count = arguments->plugin_folders.count;
    if (!host.address && !host.keys.folder)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "tutti host: where is the RTI? give --rti HOST:PORT and --certs DIR");
    return (!host.address || net_check_address(host.address, "--rti", problem)) &&
           host_serve(&host, problem);
}

const command_t host_command = {
    .name = "host",
    .summary = "Run one host's federates for an RTI",
    .description = "Joins a \"tutti rti\" and runs the federates that are placed on this host. The "
                   "scenario and its input files come from the RTI. Plugins come from this "
                   "machine alone, and must be the same build as the RTI's.",
    .examples = examples,
    .options = options,
    .arguments_size = sizeof(arguments_t),
    .run = run,
};
