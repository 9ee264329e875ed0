// Turns the records of a run into its results, in memory that does not grow with the run's length.
#ifndef RTI_RESULTS_RESULTS_H
#define RTI_RESULTS_RESULTS_H

#include "results/folder.h"
#include "results/series.h"
#include "results/trace.h"

// Of summary.json, run.json, series.csv and trace.jsonl together.
enum { RESULTS_FORMAT_VERSION = 1 };

// A federate's further warnings are only counted.
enum { MOST_WARNINGS_KEPT = 10 };

typedef struct warning {
    tutti_time_t time;
    char *text;
} warning_t;

typedef struct member_results {
    series_t series;
    double *summary; // one a metric, after results_finish; else NULL
    TUTTI_ARRAY(warning_t) warnings;
    uint64_t warning_count;
    TUTTI_ARRAY(size_t) connections; // those that lead from it, as indices into the scenario's
} member_results_t;

// The summary or, until there is one, the latest sample.
static inline const double *results_metrics(const member_results_t *of)
{
    return of->summary ? of->summary : of->series.latest;
}

typedef struct unit_results {
    tutti_buffer_t final; // its final record, packed; empty until that has come
    tally_t tally;
} unit_results_t;

typedef struct results_options {
    const char *folder; // NULL to keep no files
    bool trace;
    // Gets each warning that is kept, and then once with `text` NULL. Optional.
    void (*warn)(const char *federate, tutti_time_t time, const char *text);
} results_options_t;

// Callers read it, and change nothing.
typedef struct results {
    federation_t *federation;
    results_options_t options;
    journal_t *journal; // journal_replay gives the files so far, at any time
    member_results_t *members;
    unit_results_t *units;
    uint64_t *messages; // sent over each connection, after results_finish
    trace_t trace;
    tutti_time_t stride;
    tutti_time_t horizon; // samples from here on are dropped
    bool is_finished;
} results_t;

// For a sealed federation. It touches no file yet.
results_t *results_create(federation_t *federation, const results_options_t *options);
// Takes NULL too.
void results_destroy(results_t *results);

// Checks and takes records, which may come from another host. All before `floor` has now come.
bool results_take(results_t *results, tutti_bytes_t records, stamp_t floor, problem_t *problem);

// How far a run that has been sampled up to `reached` should go next, for memory to stay bounded.
stamp_t results_limit(const results_t *results, stamp_t reached);

// The run stops early, at `time`: samples from there on would miss events.
void results_cut_off(results_t *results, tutti_time_t time);

// Once every unit's final record has come: sets the summaries and the counts of messages.
bool results_finish(results_t *results, problem_t *problem);

// The sum of some units' tallies, after results_finish. They have resigned if each has.
tally_t results_tally(const results_t *results, uint32_t first_unit, uint32_t unit_count);

// Appends the text of summary.json. Until results_finish it holds the latest samples.
void results_summary(const results_t *results, tutti_buffer_t *text);

// Drafts the series, the federates' files and the trace.
bool results_draft(results_t *results, folder_t *folder, problem_t *problem);

// Syncs the output so far, and appends the rest of the state, whose size does not grow with it.
bool results_save(results_t *results, tutti_buffer_t *packed, problem_t *problem);
// Brings newly created results to a saved state, and checks the output up to there. Damage is
// STATUS_FAILED, and a plugin that has lost a metric STATUS_BAD_INPUT.
bool results_restore(results_t *results, tutti_bytes_t packed, problem_t *problem);

#endif
