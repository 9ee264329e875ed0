#include "cli/run_arguments.h"

#include "cli/key_arguments.h"
#include "cli/run_display.h"
#include "cli/shell_word.h"
#include "launch/console.h"
#include "launch/live.h"
#include "launch/recovery.h"
#include "launch/watchdog.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>
#include <unistd.h>

enum { MOST_THREADS = 1024, MOST_PROCESSES = 1024 };

const option_t output_options[] = {
    {"out", OPTION_MEMBER(run_arguments_t, options.folder, OPTION_FOLDER), .value = "DIR",
     .help = "Write the results here, and not in a new folder under results/"},
    {"force", OPTION_MEMBER(run_arguments_t, options.force, OPTION_SWITCH),
     .help = "Replace the results that the folder holds"},
    {"trace", OPTION_MEMBER(run_arguments_t, options.trace, OPTION_SWITCH),
     .help = "Write every message between federates to trace.jsonl"},
    {0},
};

const option_t process_options[] = {
    {"processes", OPTION_MEMBER(run_arguments_t, options.venue.processes, OPTION_NUMBER),
     .value = "N", .least = 1, .most = MOST_PROCESSES,
     .help = "Hosts to run on this machine (default: the scenario's hosts, or 1)"},
    {0},
};

const option_t conduct_options[] = {
    {"threads", OPTION_MEMBER(run_arguments_t, options.venue.threads, OPTION_NUMBER), .value = "N",
     .least = 1, .most = MOST_THREADS, .help = "Worker threads (default: as many as pay)"},
    {"realtime", OPTION_MEMBER(run_arguments_t, realtime, OPTION_TEXT), .value = "FACTOR",
     .help = "Run no faster than this many simulated seconds a second"},
    {"checkpoint-every", OPTION_MEMBER(run_arguments_t, options.checkpoint_every, OPTION_TIME),
     .value = "TIME", .help = "Save a checkpoint at this interval of simulated time"},
    {"checkpoint-wall", OPTION_MEMBER(run_arguments_t, options.checkpoint_wall, OPTION_TIME),
     .value = "TIME",
     .help = "Save a checkpoint at this interval of wall time, or \"never\" (default: 10min, if "
             "all federates can be saved)"},
    {"retries", OPTION_MEMBER(run_arguments_t, options.retries, OPTION_NUMBER), .value = "N",
     .fallback = "5", .help = "How often to roll back to one checkpoint when a host is lost"},
    {"stall-warning", OPTION_MEMBER(run_arguments_t, options.stall_patience, OPTION_TIME),
     .value = "TIME", .fallback = USUAL_STALL_PATIENCE_TEXT,
     .help = "Name a federate that stays in one callback for this much wall time, or \"never\""},
    {"listen", OPTION_MEMBER(run_arguments_t, options.venue.listen, OPTION_TEXT),
     .value = "HOST:PORT", .help = "Where hosts and programs join (default: any port on loopback)"},
    {"timeout", OPTION_MEMBER(run_arguments_t, options.venue.timeout, OPTION_TIME), .value = "TIME",
     .fallback = USUAL_TIMEOUT_TEXT,
     .help = "Count a host or program as lost after so long a silence, or \"never\""},
    {"wait", OPTION_MEMBER(run_arguments_t, options.venue.wait, OPTION_TIME), .value = "TIME",
     .fallback = USUAL_WAIT_TEXT, .help = "How long to wait for hosts and programs to join"},
    {"serve", OPTION_MEMBER(run_arguments_t, serve, OPTION_TEXT), .value = "PORT", .implied = "0",
     .help = "Show the report live on loopback while the run lasts (default: any port)"},
    {"no-report", OPTION_MEMBER(run_arguments_t, options.no_report, OPTION_SWITCH),
     .help = "Leave out report.html; \"tutti report\" makes it later"},
    {"quiet", OPTION_MEMBER(run_arguments_t, quiet, OPTION_SWITCH),
     .help = "Show no progress and no table of results"},
    {"silent", OPTION_MEMBER(run_arguments_t, options.silent, OPTION_SWITCH),
     .flags = OPTION_HIDDEN},
    {0},
};

const option_t guest_options[] = {
    {"keys", OPTION_MEMBER(run_arguments_t, options.venue.keys, OPTION_GROUP),
     .members = key_options},
    {"carry", OPTION_MEMBER(run_arguments_t, options.venue.carry, OPTION_TEXT), .value = "HOST",
     .help = "Run this host's federates in the RTI's own process, which saves a hop"},
    {0},
};

// Those who follow a run as it goes.
typedef struct audience {
    bool quiet;
    progress_t progress;
    live_t *live; // NULL without --serve
} audience_t;

static void observe(run_t *run, void *observer)
{
    audience_t *audience = observer;
    if (!audience->quiet)
        display_progress(run, &audience->progress);
    live_update(audience->live, run);
}

static bool start_serving(const char *text, audience_t *audience, problem_t *problem)
{
    uint64_t port = 0;
    if (text && (tutti_parse_unsigned(text, strlen(text), &port) || port > UINT16_MAX))
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--serve: \"%s\" is no port; give a number up to 65535, or none", text);
    return !text || live_start((uint16_t)port, &audience->live, problem);
}

static run_options_t complete_options(const run_arguments_t *arguments,
                                      const option_list_t *plugin_folders, audience_t *audience)
{
    run_options_t options = arguments->options;
    options.plugin_folders = plugin_folders->items;
    options.plugin_folder_count = plugin_folders->count;
    options.interruptible = true;
    options.observe = observe;
    options.observer = audience;
    signals_survive_writes();
    signals_report_crashes(STDERR_FILENO);
    return options;
}

static void add_way_forward(const run_t *run, problem_t *problem)
{
    const char *folder = run->options.folder;
    if (run->ending == ENDING_INTERRUPTED)
        problem_set(problem, problem->status, "%s; the results so far are in %s", problem->text,
                    folder);
    if (!run->has_begun || !recovery_can_resume(run))
        return;
    char *word = shell_word(folder);
    problem_set(problem, problem->status,
                "%s\n\"tutti resume %s%s\" goes on from the last checkpoint", problem->text, word,
                run->options.venue.hosts_join ? " --rti ..." : "");
    free(word);
}

static bool execute(run_t *run, const char *serve, audience_t *audience, problem_t *problem)
{
    bool quiet = audience->quiet;
    bool done = start_serving(serve, audience, problem) && run_execute(run, problem);
    live_stop(audience->live, run, run->ending == ENDING_FAILED ? problem->text : NULL);
    if (!quiet)
        console_progress("");
    if (!done)
        add_way_forward(run, problem);
    else if (!quiet)
        display_results(run);
    if (!run->driver)
        cluster_dismiss(&run->options.venue.cluster, run->options.folder, problem);
    run_close(run);
    return done;
}

static bool read_realtime(const char *text, double *factor, problem_t *problem)
{
    return !text || (!tutti_parse_real(text, strlen(text), factor) && *factor > 0) ||
           problem_set(problem, STATUS_BAD_INPUT,
                       "--realtime: \"%s\" is no factor; give a number above 0, such as 1", text);
}

// With no scenario, it resumes.
static bool open_run(const run_arguments_t *arguments, const scenario_arguments_t *scenario,
                     run_options_t *options, run_t **run, problem_t *problem)
{
    scenario_t *loaded;
    if (!read_realtime(arguments->realtime, &options->realtime, problem))
        return false;
    if (scenario)
        return scenario_arguments_load(scenario, &loaded, problem) &&
               run_open(loaded, options, run, problem);
    if (!run_reopen(options, run, problem))
        return false;
    if (!arguments->quiet)
        console_note("resuming at %s of %s", tutti_show_time((*run)->history.time).text,
                     tutti_show_time((*run)->scenario->end).text);
    return true;
}

static bool conduct(const run_arguments_t *arguments, const scenario_arguments_t *scenario,
                    const option_list_t *plugin_folders, problem_t *problem)
{
    audience_t audience = {.quiet = arguments->quiet};
    run_options_t options = complete_options(arguments, plugin_folders, &audience);
    venue_options_t *venue = &options.venue;
    const cluster_t *cluster = &venue->cluster;
    if (!venue->processes && !venue->hosts_join &&
        !cluster_detect(&venue->cluster, &options.folder, problem))
        return false;
    if (cluster->rank > 0) {
        host_options_t host = {.threads = venue->threads,
                               .wait = venue->wait,
                               .stall_patience = options.stall_patience};
        return cluster_serve(cluster, options.folder, host, problem);
    }
    run_t *run;
    if (open_run(arguments, scenario, &options, &run, problem))
        return execute(run, arguments->serve, &audience, problem);
    cluster_dismiss(cluster, options.folder, problem);
    return false;
}

bool run_arguments_start(const run_arguments_t *arguments, const scenario_arguments_t *scenario,
                         problem_t *problem)
{
    return conduct(arguments, scenario, &scenario->plugin_folders, problem);
}

bool run_arguments_resume(const run_arguments_t *arguments, const option_list_t *plugin_folders,
                          problem_t *problem)
{
    if (!folder_is_finished(arguments->options.folder))
        return conduct(arguments, NULL, plugin_folders, problem);
    console_note("%s: this run has finished already", arguments->options.folder);
    return true;
}
