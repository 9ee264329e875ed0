// Many runs of one scenario, each in a process and a folder of its own, and their tables.
//
// All that a sweep knows lies in its folder: sweep.json says which sweep it is, runs/NAME/ holds a
// run's results, and runs/NAME.failed says why one has none. So a sweep can go on after any
// interruption, and the ranks of a cluster need not talk to each other.
#ifndef RTI_LAUNCH_SWEEP_SWEEP_H
#define RTI_LAUNCH_SWEEP_SWEEP_H

#include "base/digest.h"
#include "launch/hosts/cluster.h"
#include "launch/sweep/grid.h"
#include "results/folder.h"

#include <tutti/kit/memory.h>

#define SWEEP_FILE "sweep.json"
#define RUNS_FILE "runs.csv"
#define MEANS_FILE "means.csv"

typedef TUTTI_ARRAY(const char *) words_t;

typedef struct sweep_options {
    const char *scenario;
    words_t settings, plugin_folders, varied;
    const char *seed; // NULL for the scenario's
    const char *folder;
    const char *metric; // FEDERATE.METRIC, to show first; or NULL
    uint32_t replications;
    uint32_t jobs; // runs at once; 0 for one a processor
    bool force, quiet;
} sweep_options_t;

enum { SWEEP_MOST_TRIALS = 16 };

// For a few points, the digest of the scenario, its input files, the first seed and all varied
// values. It is empty for a point that was not tried, or does not load.
typedef struct sweep_identity {
    digest_t trials[SWEEP_MOST_TRIALS];
} sweep_identity_t;

typedef struct sweep {
    sweep_options_t options;
    cluster_t cluster;
    grid_t grid;
    char *name;
    sweep_identity_t identity;
    digest_t wording; // of the scenario's file
    folder_t *claim;  // of rank 0
} sweep_t;

// open.c: checks the sweep and readies its folder. Close it after a failure too.
bool sweep_open(const sweep_options_t *options, sweep_t *sweep, problem_t *problem);
void sweep_close(sweep_t *sweep);

// vet.c: sets the name, the first seed and the identity. It tries each point that `stored` has.
bool sweep_vet(sweep_t *sweep, const sweep_identity_t *stored, problem_t *problem);

// Each run reads the scenario's file anew, so an edit would mix two studies in one table.
bool sweep_check_unchanged(const sweep_t *sweep, problem_t *problem);

// The caller frees the path: that of the run's folder, and the suffix.
char *sweep_run_path(const sweep_t *sweep, size_t run, const char *suffix);
bool sweep_run_is_done(const sweep_t *sweep, size_t run);
bool sweep_run_has_failed(const sweep_t *sweep, size_t run);

// Says yes to just one rank, and only when every run is done or has failed.
bool sweep_may_gather(const sweep_t *sweep);

// jobs.c: makes this rank's share of the runs that are not done. A run that fails is no failure.
bool sweep_execute(const sweep_t *sweep, problem_t *problem);

// gather.c: writes the tables and the report, and appends a short table to `text`. It fails if any
// run has.
bool sweep_gather(const sweep_t *sweep, tutti_buffer_t *text, problem_t *problem);

#endif
