// One run from start to end: run_open or run_reopen, run_execute and run_close, all on one
// thread. One process may make several, in turn.
#ifndef RTI_LAUNCH_RUN_H
#define RTI_LAUNCH_RUN_H

#include "launch/driver.h"
#include "launch/venue.h"
#include "results/results.h"

typedef struct run run_t;

// All zeros is a plain run into a new folder under results/. What it points to must outlast the
// run.
typedef struct run_options {
    const char *folder;
    bool force;   // replace the results that the folder holds
    bool discard; // write nothing at all
    bool trace;
    bool no_report;
    bool silent; // print no warnings of federates
    const char *const *plugin_folders;
    size_t plugin_folder_count;
    venue_options_t venue;
    double realtime; // simulated seconds a second of wall time; 0 for as fast as it goes

    tutti_time_t checkpoint_every; // simulated time; 0 for none
    tutti_time_t checkpoint_wall;  // wall time; 0 for the default, or never
    uint32_t retries;              // roll-backs to one checkpoint after the loss of a host
    tutti_time_t stall_patience;   // wall time; 0 for the default, or never
    bool as_saved;                 // of run_reopen: do not compare the scenario's files
    bool interruptible;            // catch INT and TERM once the federates have started

    // Called between steps, some ten times a second or more, if not NULL.
    void (*observe)(run_t *run, void *observer);
    void *observer;
} run_options_t;

typedef enum ending {
    ENDING_NONE, // it is under way
    ENDING_REACHED,
    ENDING_RESIGNED,
    ENDING_NO_EVENTS,
    ENDING_INTERRUPTED,
    ENDING_FAILED,
} ending_t;

// What a run has been through, over all the processes that resumed it.
typedef struct history {
    tutti_time_t time; // all before it has happened
    uint64_t events, windows;
    uint32_t recoveries, resumptions;
    double setup_seconds, wall_seconds;
    double checkpoint_seconds, longest_checkpoint_seconds; // of the wall time
} history_t;

// Callers read it, and change nothing.
struct run {
    run_options_t options;
    scenario_t *scenario;
    federation_t *federation;
    folder_t *folder; // NULL if the results are discarded
    results_t *results;
    venue_t *venue;
    driver_t *driver; // NULL until run_execute
    history_t history;
    ending_t ending;
    bool has_begun; // the federates have started, and the folder is this run's

    // The run's own:
    bool driver_has_begun; // since the last roll-back
    struct recovery *recovery;
    struct watchdog *watchdog;
    tutti_arena_t arena;
    tutti_buffer_t legend;
    const char *working_folder;               // of the process that first opened the run
    double clock;                             // the history holds the wall time up to here
    uint64_t events_counted, windows_counted; // as much of the driver's as the history holds
};

// Loads the plugins, cuts the federates and claims the folder. The run owns the scenario, which is
// freed on failure too.
bool run_open(scenario_t *scenario, const run_options_t *options, run_t **run, problem_t *problem);

// As run_open, from the last whole checkpoint in `options->folder`.
bool run_reopen(const run_options_t *options, run_t **run, problem_t *problem);

// As run_reopen, but only to read the federation, history and results as they stood at that
// checkpoint. It changes nothing in the folder, where a run may be under way.
bool run_inspect(const run_options_t *options, run_t **run, problem_t *problem);

// Runs to the end and writes the results. An interrupted run writes those so far, and fails with
// STATUS_SIGNAL plus the signal.
bool run_execute(run_t *run, problem_t *problem);

// A folder in which the run never began is left as it was found.
void run_close(run_t *run);

// Whether it went to its end, and its results are written.
bool run_is_complete(const run_t *run);

// For launch/ alone: brings the results and the history up to where the driver is.
bool run_collect(run_t *run, problem_t *problem);

#endif
