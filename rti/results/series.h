// One federate's series.csv. A row is written once all the federate's parts have sampled its time.
#ifndef RTI_RESULTS_SERIES_H
#define RTI_RESULTS_SERIES_H

#include "engine/federation.h"
#include "engine/record.h"
#include "results/journal.h"

#include <tutti/kit/csv.h>

// The samples of one part that wait for those of the others.
typedef struct backlog {
    tutti_buffer_t values;
    size_t taken_bytes;    // at the front
    uint64_t sample_count; // that the part has made, since time 0
} backlog_t;

typedef struct series {
    member_t *member;
    tutti_time_t step;
    journal_t *journal;
    size_t file;
    uint64_t row_count;
    double *latest;      // every metric of the last row; NaN before the first
    backlog_t *backlogs; // one a part
    double *part_rows;   // room for merging
    tutti_csv_t csv;
} series_t;

// Adds the header to the journal.
void series_init(series_t *series, member_t *member, tutti_time_t step, journal_t *journal);
void series_free(series_t *series);

// Whether a metric is a column.
bool series_shows(const tutti_metric_t *metric);

// Whether this is the time of the part's next sample.
bool series_expects(const series_t *series, uint32_t part, tutti_time_t time);
// Takes the part's next sample: a double for each metric.
bool series_add(series_t *series, uint32_t part, tutti_bytes_t values, problem_t *problem);

// All but what is in the journal.
void series_pack(const series_t *series, tutti_buffer_t *packed);
// Into a new series. It hides the member's metrics that are new since then, and fails if one is
// lost. Damage sets `failed`.
bool series_unpack(series_t *series, unpacker_t *packed, problem_t *problem);

#endif
