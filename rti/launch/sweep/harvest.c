#include "launch/sweep/harvest.h"

#include "base/file.h"
#include "results/stored.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LOG_BYTES = 1 << 24, MOST_REASON_BYTES = 600 };

static size_t index_of(harvest_t *harvest, const char *federate, const char *metric)
{
    char *name = tutti_format("%s.%s", federate, metric);
    size_t index = tutti_names_add(&harvest->names, name, strlen(name));
    free(name);
    if (index == harvest->measures.count)
        *TUTTI_APPEND(&harvest->measures) = (measure_t){0};
    return index;
}

static void read_legend(harvest_t *harvest, const char *folder)
{
    stored_t account;
    problem_t ignored;
    (void)stored_read(folder, ACCOUNT_FILE, &account, &ignored);
    const json_t *legend = stored_member(account.root, "legend");
    for (const json_t *federate = stored_first(legend); federate; federate = federate->next) {
        const json_t *metrics = stored_member(federate, "metrics");
        for (const json_t *metric = stored_first(metrics); metric; metric = metric->next) {
            const char *name = stored_text(metric, "name");
            if (!name || !federate->key)
                continue;
            size_t index = index_of(harvest, federate->key, name);
            harvest->measures.items[index] =
                (measure_t){tutti_arena_strdup(&harvest->arena, stored_text(metric, "unit")),
                            tutti_arena_strdup(&harvest->arena, stored_text(metric, "help")),
                            stored_flag_is(metric, "headline", true)};
        }
    }
    stored_free(&account);
}

// Notes the run's metrics, and sets their values if there is a row for them. False if it has none.
static bool read_summary(harvest_t *harvest, const char *folder, double *row, size_t row_length)
{
    stored_t summary;
    problem_t ignored;
    bool whole = stored_read(folder, SUMMARY_FILE, &summary, &ignored) &&
                 !stored_member(summary.root, "partial");
    const json_t *federates = whole ? stored_member(summary.root, "federates") : NULL;
    for (const json_t *federate = stored_first(federates); federate; federate = federate->next) {
        for (const json_t *metric = stored_first(federate); metric; metric = metric->next) {
            if (!federate->key || !metric->key)
                continue;
            size_t index = index_of(harvest, federate->key, metric->key);
            if (index < row_length)
                row[index] = stored_number(metric);
        }
    }
    stored_free(&summary);
    return whole;
}

// Metrics may depend on the varied values, so one run of every point is asked for its own.
static void find_metrics(harvest_t *harvest, const sweep_t *sweep)
{
    const grid_t *grid = &sweep->grid;
    for (size_t point = 0; point < grid->point_count; point++) {
        bool found = false;
        for (size_t seed = 0; seed < grid->replications && !found; seed++) {
            char *folder = sweep_run_path(sweep, point * grid->replications + seed, "");
            size_t known = harvest->measures.count;
            found = read_summary(harvest, folder, NULL, 0);
            if (harvest->measures.count > known)
                read_legend(harvest, folder);
            free(folder);
        }
    }
}

// The error is the last that a run says; warnings may come before it.
static const char *read_reason(harvest_t *harvest, const sweep_t *sweep, size_t run)
{
    char *path = sweep_run_path(sweep, run, ".failed");
    tutti_buffer_t log = {0};
    problem_t ignored;
    if (!file_read(path, MOST_LOG_BYTES, &log, &ignored))
        tutti_buffer_add_text(&log, "its results are missing or damaged");
    while (log.size > 0 && log.data[log.size - 1] == '\n')
        log.size--;
    char *text = tutti_buffer_text(&log);
    for (char *end; (end = strchr(text, '\n'));) {
        if (strlen(text) > MOST_REASON_BYTES)
            text = end + 1;
        else
            *end = ' ';
    }
    const char *reason = tutti_arena_strdup(&harvest->arena, text);
    tutti_buffer_free(&log);
    free(path);
    return reason;
}

void harvest_add_paths(tutti_csv_t *csv, const grid_t *grid)
{
    for (size_t axis = 0; axis < grid->axes.count; axis++)
        tutti_csv_text(csv, grid->axes.items[axis].path);
}

void harvest_add_values(tutti_csv_t *csv, const grid_t *grid, size_t point)
{
    for (size_t axis = 0; axis < grid->axes.count; axis++)
        tutti_csv_text(csv, grid_value(grid, point, axis));
}

static void add_header(harvest_t *harvest, const grid_t *grid)
{
    tutti_csv_text(&harvest->runs, "run");
    harvest_add_paths(&harvest->runs, grid);
    tutti_csv_text(&harvest->runs, "seed");
    for (size_t i = 0; i < harvest->names.list.count; i++)
        tutti_csv_text(&harvest->runs, harvest->names.list.items[i]);
    tutti_csv_text(&harvest->runs, "error");
    tutti_csv_end_row(&harvest->runs);
}

static void add_row(harvest_t *harvest, const grid_t *grid, size_t run, const double *row,
                    const char *reason)
{
    size_t point = run / grid->replications;
    char *name = grid_run_name(grid, run);
    char *seed = tutti_format("%" PRIu64, grid_seed(grid, run));
    tutti_csv_text(&harvest->runs, name);
    harvest_add_values(&harvest->runs, grid, point);
    tutti_csv_text(&harvest->runs, seed);
    for (size_t i = 0; i < harvest->metric_count; i++) {
        tutti_csv_real(&harvest->runs, row[i]);
        if (isfinite(row[i]))
            sample_mean_add(&harvest->means[point * harvest->metric_count + i], row[i]);
    }
    tutti_csv_text(&harvest->runs, reason);
    tutti_csv_end_row(&harvest->runs);
    free(seed);
    free(name);
}

static void read_run(harvest_t *harvest, const sweep_t *sweep, size_t run, double *row)
{
    for (size_t i = 0; i < harvest->metric_count; i++)
        row[i] = NAN;
    char *folder = sweep_run_path(sweep, run, "");
    const char *reason = "";
    if (!read_summary(harvest, folder, row, harvest->metric_count)) {
        reason = read_reason(harvest, sweep, run);
        *TUTTI_APPEND(&harvest->failures) = (failure_t){run, reason};
    }
    add_row(harvest, &sweep->grid, run, row, reason);
    free(folder);
}

harvest_t harvest_read(const sweep_t *sweep)
{
    harvest_t harvest = {0};
    find_metrics(&harvest, sweep);
    harvest.metric_count = harvest.measures.count;
    harvest.means = tutti_arena_calloc(&harvest.arena, sweep->grid.point_count,
                                       harvest.metric_count * sizeof(sample_mean_t));
    double *row = tutti_arena_calloc(&harvest.arena, harvest.metric_count, sizeof *row);
    add_header(&harvest, &sweep->grid);
    for (size_t run = 0; run < grid_run_count(&sweep->grid); run++)
        read_run(&harvest, sweep, run, row);
    return harvest;
}

void harvest_free(harvest_t *harvest)
{
    tutti_names_free(&harvest->names);
    free(harvest->measures.items);
    free(harvest->failures.items);
    tutti_buffer_free(&harvest->runs.text);
    tutti_arena_free(&harvest->arena);
}
