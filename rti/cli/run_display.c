#include "cli/run_display.h"

#include "base/columns.h"
#include "launch/account.h"
#include "launch/console.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/federate.h>
#include <tutti/kit/number.h>

enum { BAR_COLUMNS = 20, MOST_TABLE_ROWS = 32, METRICS_WITHOUT_HEADLINES = 4 };

static const double PROGRESS_INTERVAL_SECONDS = 0.25;

// ---- Numbers for the eye, with three digits

static tutti_shown_t show_count(double count)
{
    static const char *const MULTIPLES[] = {"", "k", "M", "G", "T"};
    size_t multiple = 0;
    for (; count >= 999.5 && multiple + 1 < TUTTI_COUNT(MULTIPLES); multiple++)
        count /= 1000;
    tutti_shown_t shown;
    (void)snprintf(shown.text, sizeof shown.text, "%.3g%s", count, MULTIPLES[multiple]);
    return shown;
}

static tutti_shown_t show_span(double seconds)
{
    static const struct {
        double seconds, below;
        const char *name;
    } UNITS[] = {{1e-6, 999.5, "us"}, {1e-3, 999.5, "ms"}, {1, 600, "s"},
                 {60, 120, "min"},    {3600, 48, "h"},     {86400, INFINITY, "d"}};
    size_t unit = 0;
    while (unit + 1 < TUTTI_COUNT(UNITS) && seconds >= UNITS[unit].seconds * UNITS[unit].below)
        unit++;
    tutti_shown_t shown;
    (void)snprintf(shown.text, sizeof shown.text, "%.3g%s", seconds / UNITS[unit].seconds,
                   UNITS[unit].name);
    return shown;
}

// ---- Progress

static void show_progress(const history_t *first, const history_t *now, tutti_time_t end)
{
    double seconds = now->wall_seconds - first->wall_seconds;
    double share = end > 0 ? (double)now->time / (double)end : 1;
    char bar[BAR_COLUMNS + 1] = {0};
    memset(bar, '#', (size_t)(share * BAR_COLUMNS));
    tutti_buffer_t line = {0};
    tutti_buffer_printf(&line, "[%-*s] %2d%%  %s of %s", BAR_COLUMNS, bar, (int)(share * 100),
                        show_span(tutti_to_seconds(now->time)).text, tutti_show_time(end).text);
    if (now->events > first->events)
        tutti_buffer_printf(&line, "  %s events/s",
                            show_count((double)(now->events - first->events) / seconds).text);
    if (now->time > first->time) {
        double left = seconds * (double)(end - now->time) / (double)(now->time - first->time);
        tutti_buffer_printf(&line, "  %s left", show_span(ceil(left + 1e-9)).text);
    }
    console_progress(tutti_buffer_text(&line));
    tutti_buffer_free(&line);
}

void display_progress(const run_t *run, progress_t *so_far)
{
    const history_t *now = &run->history;
    if (!so_far->has_started)
        *so_far = (progress_t){true, *now, now->wall_seconds};
    if (now->wall_seconds - so_far->shown_seconds < PROGRESS_INTERVAL_SECONDS)
        return;
    so_far->shown_seconds = now->wall_seconds;
    show_progress(&so_far->first, now, run->scenario->end);
}

// ---- The table

typedef struct row {
    const char *federate; // "" after the federate's first row
    const tutti_metric_t *metric;
    tutti_shown_t value;
} row_t;

typedef TUTTI_ARRAY(row_t) rows_t;

static tutti_shown_t show_value(double value)
{
    tutti_shown_t shown = {"-"};
    if (isfinite(value))
        (void)snprintf(shown.text, sizeof shown.text,
                       fabs(value) >= 1e5 && fabs(value) < 1e15 ? "%.0f" : "%.5g", value);
    return shown;
}

static bool has_headlines(const member_t *member)
{
    for (size_t i = 0; i < member->metrics.count; i++)
        if (member->metrics.items[i].flags & TUTTI_HEADLINE)
            return true;
    return false;
}

static void add_rows(rows_t *rows, const member_t *member, const double *summary)
{
    uint32_t wanted = has_headlines(member) ? TUTTI_HEADLINE : 0;
    size_t most = wanted ? MOST_TABLE_ROWS : METRICS_WITHOUT_HEADLINES;
    size_t added = 0;
    for (size_t i = 0; i < member->metrics.count && added < most; i++) {
        const tutti_metric_t *metric = &member->metrics.items[i];
        if ((metric->flags & (TUTTI_HEADLINE | TUTTI_HIDDEN)) == wanted)
            *TUTTI_APPEND(rows) =
                (row_t){added++ == 0 ? member->spec->name : "", metric, show_value(summary[i])};
    }
}

static const char *unit_of(const tutti_metric_t *metric)
{
    if (metric->unit)
        return metric->unit;
    return metric->type == TUTTI_TIME ? "s" : "";
}

static void print_rows(const rows_t *rows)
{
    int digits = 0;
    for (size_t i = 0; i < rows->count; i++)
        if ((int)strlen(rows->items[i].value.text) > digits)
            digits = (int)strlen(rows->items[i].value.text);
    columns_t columns = {.indent = 2};
    for (size_t i = 0; i < rows->count; i++) {
        const row_t *row = &rows->items[i];
        columns_add(&columns, "%s", row->federate);
        columns_add(&columns, "%s", row->metric->name);
        columns_add(&columns, "%*s %s", digits, row->value.text, unit_of(row->metric));
        columns_end_row(&columns);
    }
    tutti_buffer_t text = {0};
    columns_flush(&columns, &text);
    (void)fputs(tutti_buffer_text(&text), stdout);
    tutti_buffer_free(&text);
}

static void print_table(const run_t *run)
{
    const federation_t *federation = run->federation;
    rows_t rows = {0};
    uint32_t shown = 0;
    for (; shown < federation->member_count && rows.count < MOST_TABLE_ROWS; shown++)
        add_rows(&rows, &federation->members[shown],
                 results_metrics(&run->results->members[shown]));
    print_rows(&rows);
    if (shown < federation->member_count)
        printf("  and %u more federates\n", federation->member_count - shown);
    printf("%s", rows.count > 0 ? "\n" : "");
    free(rows.items);
}

void display_results(const run_t *run)
{
    const history_t *history = &run->history;
    print_table(run);
    printf("Simulated %s in %s: %s events, %s.\n", tutti_show_time(run->scenario->end).text,
           show_span(history->wall_seconds).text, show_count((double)history->events).text,
           account_ending_text(run->ending));
    printf("Results: %s\n", run->options.folder);
    if (!run->options.no_report)
        printf("Report:  %s/" REPORT_FILE "\n", run->options.folder);
}

void display_state(const run_t *run)
{
    const history_t *history = &run->history;
    print_table(run);
    printf("At its last checkpoint it had simulated %s of %s in %s: %s events.\n",
           tutti_show_time(history->time).text, tutti_show_time(run->scenario->end).text,
           show_span(history->wall_seconds).text, show_count((double)history->events).text);
}
