#include "results/series.h"

#include "results/folder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CONCEALING_FLAGS = TUTTI_FINAL | TUTTI_HIDDEN };

bool series_shows(const tutti_metric_t *metric)
{
    return !(metric->flags & CONCEALING_FLAGS);
}

static size_t row_bytes(const series_t *series)
{
    return series->member->metrics.count * sizeof(double);
}

static void end_row(series_t *series)
{
    tutti_csv_end_row(&series->csv);
    journal_add(series->journal, series->file, bytes_of(&series->csv.text));
    series->csv.text.size = 0;
}

static void write_header(series_t *series)
{
    const member_t *member = series->member;
    tutti_csv_text(&series->csv, "time");
    for (size_t i = 0; i < member->metrics.count; i++)
        if (series_shows(&member->metrics.items[i]))
            tutti_csv_text(&series->csv, member->metrics.items[i].name);
    end_row(series);
}

void series_init(series_t *series, member_t *member, tutti_time_t step, journal_t *journal)
{
    char *path = tutti_format("%s/" SERIES_FILE, member->spec->name);
    size_t metric_count = member->metrics.count;
    *series = (series_t){
        .member = member,
        .step = step,
        .journal = journal,
        .file = journal_file(journal, path),
        .latest = tutti_calloc(metric_count, sizeof(double)),
        .backlogs = tutti_calloc(member->part_count, sizeof(backlog_t)),
        .part_rows = tutti_calloc(member->part_count * metric_count, sizeof(double)),
    };
    free(path);
    for (size_t i = 0; i < metric_count; i++)
        series->latest[i] = NAN;
    write_header(series);
}

void series_free(series_t *series)
{
    for (uint32_t part = 0; part < series->member->part_count; part++)
        tutti_buffer_free(&series->backlogs[part].values);
    free(series->backlogs);
    free(series->latest);
    free(series->part_rows);
    tutti_buffer_free(&series->csv.text);
}

bool series_expects(const series_t *series, uint32_t part, tutti_time_t time)
{
    return time >= 0 && time % series->step == 0 &&
           (uint64_t)(time / series->step) == series->backlogs[part].sample_count;
}

static bool next_row_is_complete(const series_t *series)
{
    for (uint32_t part = series->member->part_count; part-- > 0;)
        if (series->backlogs[part].sample_count == series->row_count)
            return false;
    return true;
}

static void take_front(backlog_t *backlog, void *values, size_t size)
{
    if (size == 0)
        return;
    tutti_buffer_t *held = &backlog->values;
    memcpy(values, held->data + backlog->taken_bytes, size);
    backlog->taken_bytes += size;
    if (2 * backlog->taken_bytes < held->size)
        return;
    held->size -= backlog->taken_bytes;
    memmove(held->data, held->data + backlog->taken_bytes, held->size);
    backlog->taken_bytes = 0;
}

static bool write_row(series_t *series, problem_t *problem)
{
    member_t *member = series->member;
    for (uint32_t part = 0; part < member->part_count; part++)
        take_front(&series->backlogs[part], series->part_rows + part * member->metrics.count,
                   row_bytes(series));
    tutti_time_t time = (tutti_time_t)series->row_count++ * series->step;
    if (!member_merge_row(member, time, series->part_rows, series->latest, problem))
        return false;
    tutti_csv_time(&series->csv, time);
    for (size_t i = 0; i < member->metrics.count; i++)
        if (series_shows(&member->metrics.items[i]))
            tutti_csv_real(&series->csv, series->latest[i]);
    end_row(series);
    return true;
}

bool series_add(series_t *series, uint32_t part, tutti_bytes_t values, problem_t *problem)
{
    backlog_t *backlog = &series->backlogs[part];
    tutti_buffer_add(&backlog->values, values.data, values.size);
    backlog->sample_count++;
    return !next_row_is_complete(series) || write_row(series, problem);
}

static void pack_metrics(const member_t *member, tutti_buffer_t *packed)
{
    size_t opened = pack_open(packed);
    for (size_t i = 0; i < member->metrics.count; i++) {
        pack_text(packed, member->metrics.items[i].name);
        pack_u32(packed, member->metrics.items[i].flags & CONCEALING_FLAGS);
    }
    pack_close(packed, opened);
}

void series_pack(const series_t *series, tutti_buffer_t *packed)
{
    pack_metrics(series->member, packed);
    pack_u64(packed, series->row_count);
    tutti_buffer_add(packed, series->latest, row_bytes(series));
    for (uint32_t part = 0; part < series->member->part_count; part++) {
        const backlog_t *backlog = &series->backlogs[part];
        size_t size = backlog->values.size - backlog->taken_bytes;
        pack_u64(packed, backlog->sample_count - series->row_count);
        tutti_buffer_add(packed, size ? backlog->values.data + backlog->taken_bytes : "", size);
    }
}

// For each saved metric, its index among today's; or their count, for a hidden one that is gone.
typedef TUTTI_ARRAY(size_t) matches_t;

static size_t find_metric(const member_t *member, const char *name, size_t from)
{
    while (from < member->metrics.count && strcmp(member->metrics.items[from].name, name) != 0)
        from++;
    return from;
}

static void hide_metrics(member_t *member, size_t from, size_t end)
{
    for (; from < end; from++)
        member->metrics.items[from].flags |= TUTTI_HIDDEN;
}

// The header is written, and a new metric has missed the start. So a run shows the metrics with
// which it began, and hides those that its plugin has gained.
static bool match_metrics(member_t *member, unpacker_t *saved, matches_t *matches,
                          problem_t *problem)
{
    size_t next = 0;
    while (saved->remaining > 0) {
        const char *name = unpack_text(saved);
        uint32_t concealed = unpack_u32(saved) & CONCEALING_FLAGS;
        size_t index = find_metric(member, name, next);
        tutti_metric_t *metric =
            index < member->metrics.count ? &member->metrics.items[index] : NULL;
        bool is_lost = !metric || (metric->flags & CONCEALING_FLAGS & ~concealed);
        if (is_lost && !(concealed & TUTTI_HIDDEN) && !saved->failed)
            return problem_set(
                problem, STATUS_BAD_INPUT,
                "federate \"%s\" no longer shows the metric \"%s\" where it did at the "
                "checkpoint; use the plugin as it was, or start the run again",
                member->spec->name, name);
        *TUTTI_APPEND(matches) = index;
        if (!metric)
            continue;
        hide_metrics(member, next, index);
        metric->flags |= concealed;
        next = index + 1;
    }
    hide_metrics(member, next, member->metrics.count);
    return true;
}

static void unpack_row(const series_t *series, const matches_t *matches, unpacker_t *packed,
                       double *row)
{
    size_t count = series->member->metrics.count;
    for (size_t i = 0; i < count; i++)
        row[i] = NAN;
    for (size_t i = 0; i < matches->count; i++) {
        double value = unpack_real(packed);
        if (matches->items[i] < count)
            row[matches->items[i]] = value;
    }
}

static void unpack_backlog(series_t *series, const matches_t *matches, unpacker_t *packed,
                           backlog_t *backlog)
{
    uint64_t waiting = unpack_u64(packed);
    backlog->sample_count = series->row_count + waiting;
    packed->failed |= waiting > MAX_ROWS + 1;
    for (; waiting > 0 && !packed->failed; waiting--) {
        unpack_row(series, matches, packed, series->part_rows);
        tutti_buffer_add(&backlog->values, series->part_rows, row_bytes(series));
    }
}

bool series_unpack(series_t *series, unpacker_t *packed, problem_t *problem)
{
    matches_t matches = {0};
    unpacker_t metrics = unpacker_of(unpack_bytes(packed));
    bool fits = packed->failed || match_metrics(series->member, &metrics, &matches, problem);
    series->row_count = unpack_u64(packed);
    packed->failed |= !fits || metrics.failed || series->row_count > MAX_ROWS + 1;
    unpack_row(series, &matches, packed, series->latest);
    for (uint32_t part = 0; part < series->member->part_count; part++)
        unpack_backlog(series, &matches, packed, &series->backlogs[part]);
    packed->failed |= next_row_is_complete(series);
    free(matches.items);
    return fits;
}
