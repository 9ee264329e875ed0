// Keeps the processors busy with a sweep's runs. Each is a process, so a crash takes only its own.
#include "launch/sweep/sweep.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/processors.h"
#include "launch/child.h"
#include "launch/console.h"
#include "launch/signals.h"
#include "results/checkpoint.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LOG_BYTES = 1 << 24, RUNS_TO_LET_SPEAK = 3 };

static const double POLL_SECONDS = 1e-3;
static const double LISTENING_INTERVAL_SECONDS = 2;
// For an interrupted run to save its checkpoint.
static const double GRACE_SECONDS = 10;

typedef struct job {
    size_t run;
    pid_t child;
    double next_listening; // on the clock
    size_t heard_bytes;    // of its log
} job_t;

typedef struct batch {
    const sweep_t *sweep;
    TUTTI_ARRAY(job_t) jobs; // under way
    size_t next_run, stride;
    size_t share, settled, failed; // of this rank's runs
} batch_t;

typedef TUTTI_ARRAY(char *) line_t;

static void add_option(line_t *line, const char *name, const char *value)
{
    *TUTTI_APPEND(line) = value ? tutti_format("--%s=%s", name, value) : tutti_format("--%s", name);
}

static void add_fresh_start(line_t *line, const sweep_t *sweep, size_t run, const char *folder)
{
    const grid_t *grid = &sweep->grid;
    for (size_t i = 0; i < sweep->options.settings.count; i++)
        add_option(line, "set", sweep->options.settings.items[i]);
    for (size_t axis = 0; axis < grid->axes.count; axis++) {
        char *setting = grid_setting(grid, run / grid->replications, axis);
        add_option(line, "set", setting);
        free(setting);
    }
    *TUTTI_APPEND(line) = tutti_format("--seed=%" PRIu64, grid_seed(grid, run));
    add_option(line, "out", folder);
    add_option(line, "force", NULL);
}

static line_t command_line(const sweep_t *sweep, size_t run)
{
    char *folder = sweep_run_path(sweep, run, "");
    bool resumes = checkpoint_latest(folder, UINT64_MAX) > 0;
    line_t line = {0};
    *TUTTI_APPEND(&line) = tutti_strdup("tutti");
    *TUTTI_APPEND(&line) = tutti_strdup(resumes ? "resume" : "run");
    if (!resumes)
        add_fresh_start(&line, sweep, run, folder);
    for (size_t i = 0; i < sweep->options.plugin_folders.count; i++)
        add_option(&line, "plugin-path", sweep->options.plugin_folders.items[i]);
    add_option(&line, "threads", "1");
    add_option(&line, "processes", "1");
    add_option(&line, "quiet", NULL);
    add_option(&line, "no-report", NULL);
    add_option(&line, "", NULL);
    *TUTTI_APPEND(&line) = tutti_strdup(resumes ? folder : sweep->options.scenario);
    *TUTTI_APPEND(&line) = NULL;
    free(folder);
    return line;
}

static bool start_job(batch_t *batch, size_t run, problem_t *problem)
{
    char *path = sweep_run_path(batch->sweep, run, ".log");
    int log = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    line_t line = command_line(batch->sweep, run);
    launch_t launch = {"/proc/self/exe", (const char *const *)line.items,
                       (const char *const[]){NULL}, .output = log};
    job_t job = {.run = run, .next_listening = clock_seconds() + LISTENING_INTERVAL_SECONDS};
    bool started =
        log >= 0 ? child_start(&launch, &job.child, problem) : file_write_failed(path, problem);
    if (started)
        *TUTTI_APPEND(&batch->jobs) = job;
    if (log >= 0)
        (void)close(log);
    for (size_t i = 0; i < line.count; i++)
        free(line.items[i]);
    free(line.items);
    free(path);
    return started;
}

static bool record_failure(const batch_t *batch, size_t run, fate_t fate, tutti_buffer_t *log,
                           problem_t *problem)
{
    if (fate.signal || log->size == 0) {
        char *how = fate_describe(fate);
        tutti_buffer_printf(log, "%s\n", how);
        free(how);
    }
    char *path = sweep_run_path(batch->sweep, run, ".failed");
    bool recorded = file_replace(path, bytes_of(log), false, problem);
    free(path);
    return recorded;
}

// What a run that went well has said stays in its log, and the first few are shown.
static bool settle(batch_t *batch, size_t run, fate_t fate, problem_t *problem)
{
    char *path = sweep_run_path(batch->sweep, run, ".log");
    tutti_buffer_t log = {0};
    problem_t ignored;
    (void)file_read(path, MOST_LOG_BYTES, &log, &ignored);
    bool failed = fate.signal || fate.status != 0;
    if (failed || log.size == 0)
        (void)unlink(path);
    else if (batch->settled < RUNS_TO_LET_SPEAK && !batch->sweep->options.quiet)
        console_note("%s: %.*s", path, (int)strcspn(log.data, "\n"), log.data);
    bool settled = !failed || record_failure(batch, run, fate, &log, problem);
    batch->failed += failed;
    batch->settled++;
    tutti_buffer_free(&log);
    free(path);
    return settled;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

// A run that stalls, or waits for a program to join, says so in its log. It may never end, so that
// is passed on at once.
static void listen_to(const sweep_t *sweep, job_t *job)
{
    char *path = sweep_run_path(sweep, job->run, ".log");
    tutti_buffer_t log = {0};
    problem_t ignored;
    (void)file_read(path, MOST_LOG_BYTES, &log, &ignored);
    while (job->heard_bytes < log.size) {
        const char *line = log.data + job->heard_bytes;
        const char *end = memchr(line, '\n', log.size - job->heard_bytes);
        if (!end)
            break;
        if (starts_with(line, "stalled: ") || starts_with(line, "listening on "))
            console_note("%s: %.*s", path, (int)(end - line), line);
        job->heard_bytes += (size_t)(end + 1 - line);
    }
    job->next_listening = clock_seconds() + LISTENING_INTERVAL_SECONDS;
    tutti_buffer_free(&log);
    free(path);
}

static bool reap_jobs(batch_t *batch, problem_t *problem)
{
    for (size_t i = batch->jobs.count; i-- > 0;) {
        if (clock_seconds() > batch->jobs.items[i].next_listening)
            listen_to(batch->sweep, &batch->jobs.items[i]);
        job_t job = batch->jobs.items[i];
        fate_t fate;
        if (!child_has_ended(job.child, &fate))
            continue;
        batch->jobs.items[i] = batch->jobs.items[--batch->jobs.count];
        if (!signals_interrupt() && !settle(batch, job.run, fate, problem))
            return false;
    }
    return true;
}

static bool fill_jobs(batch_t *batch, size_t most, problem_t *problem)
{
    size_t run_count = grid_run_count(&batch->sweep->grid);
    for (; batch->next_run < run_count && batch->jobs.count < most && !signals_interrupt();
         batch->next_run += batch->stride) {
        if (sweep_run_is_done(batch->sweep, batch->next_run))
            batch->settled++;
        else if (!sweep_check_unchanged(batch->sweep, problem) ||
                 !start_job(batch, batch->next_run, problem))
            return false;
    }
    return true;
}

// A run that has begun saves a checkpoint; one that has not ignores the signal, and is killed.
static void stop_jobs(batch_t *batch)
{
    for (size_t i = 0; i < batch->jobs.count; i++)
        (void)kill(batch->jobs.items[i].child, SIGTERM);
    double deadline = clock_seconds() + GRACE_SECONDS;
    for (size_t i = 0; i < batch->jobs.count; i++)
        child_end(batch->jobs.items[i].child, deadline);
}

static void show_progress(const batch_t *batch)
{
    char text[80];
    (void)snprintf(text, sizeof text, "%zu of %zu runs, %zu failed", batch->settled, batch->share,
                   batch->failed);
    console_progress(text);
}

static size_t most_jobs(const sweep_t *sweep)
{
    size_t ranks = sweep->cluster.size ? sweep->cluster.ranks_here : 1;
    size_t processors = processor_count() / ranks;
    return sweep->options.jobs ? sweep->options.jobs : processors ? processors : 1;
}

bool sweep_execute(const sweep_t *sweep, problem_t *problem)
{
    size_t stride = sweep->cluster.size ? sweep->cluster.size : 1;
    batch_t batch = {.sweep = sweep, .next_run = sweep->cluster.rank, .stride = stride};
    batch.share = (grid_run_count(&sweep->grid) + stride - 1 - batch.next_run) / stride;
    size_t most = most_jobs(sweep);
    bool going = true;
    for (size_t shown = SIZE_MAX; going && batch.settled < batch.share && !signals_interrupt();) {
        going = fill_jobs(&batch, most, problem);
        if (shown != batch.settled && !sweep->options.quiet)
            show_progress(&batch);
        shown = batch.settled;
        clock_sleep(POLL_SECONDS);
        going = going && reap_jobs(&batch, problem);
    }
    stop_jobs(&batch);
    free(batch.jobs.items);
    console_progress("");
    if (going && batch.settled < batch.share)
        return problem_set(problem, (status_t)(STATUS_SIGNAL + signals_interrupt()),
                           "interrupted after %zu of %zu runs; the same command goes on from there",
                           batch.settled, batch.share);
    return going;
}
