// A sweep's folder: whose it is, what it holds, and how it is made ready.
#include "launch/sweep/sweep.h"

#include "base/clock.h"
#include "base/file.h"
#include "launch/hosts/invitation.h"
#include "results/results.h"
#include "results/stored.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define GATHERING_FILE "runs/.gathering"

static const double RANK_WAIT_SECONDS = 300;
static const double POLL_SECONDS = 0.05;

static char *path_of(const sweep_t *sweep, const char *name)
{
    return tutti_format("%s/%s", sweep->options.folder, name);
}

char *sweep_run_path(const sweep_t *sweep, size_t run, const char *suffix)
{
    char *name = grid_run_name(&sweep->grid, run);
    char *path = tutti_format("%s/%s%s", sweep->options.folder, name, suffix);
    free(name);
    return path;
}

bool sweep_run_is_done(const sweep_t *sweep, size_t run)
{
    char *path = sweep_run_path(sweep, run, "");
    bool done = folder_is_finished(path);
    free(path);
    return done;
}

bool sweep_run_has_failed(const sweep_t *sweep, size_t run)
{
    char *path = sweep_run_path(sweep, run, ".failed");
    bool failed = access(path, F_OK) == 0;
    free(path);
    return failed;
}

bool sweep_may_gather(const sweep_t *sweep)
{
    if (sweep->cluster.size == 0)
        return true;
    for (size_t run = grid_run_count(&sweep->grid); run-- > 0;)
        if (!sweep_run_has_failed(sweep, run) && !sweep_run_is_done(sweep, run))
            return false;
    char *path = path_of(sweep, GATHERING_FILE);
    bool first = mkdir(path, 0777) == 0;
    free(path);
    return first;
}

typedef struct manifest {
    bool exists;
    bool is_same_job;
    sweep_identity_t identity;
} manifest_t;

// Fails if the file is there, but is damaged or of a later format.
static bool read_manifest(const sweep_t *sweep, manifest_t *manifest, problem_t *problem)
{
    *manifest = (manifest_t){.exists = folder_holds(sweep->options.folder, SWEEP_FILE)};
    stored_t stored;
    if (!manifest->exists || !stored_read(sweep->options.folder, SWEEP_FILE, &stored, problem))
        return !manifest->exists;
    const char *job = stored_text(stored.root, "job");
    manifest->is_same_job = job && strcmp(job, sweep->cluster.job) == 0;
    const json_t *digest = stored_first(stored_member(stored.root, "digests"));
    for (size_t trial = 0; digest && trial < SWEEP_MOST_TRIALS; trial++, digest = digest->next)
        if (digest->kind == JSON_TEXT)
            (void)snprintf(manifest->identity.trials[trial].hex, sizeof(digest_t), "%s",
                           digest->text);
    stored_free(&stored);
    return true;
}

// A point that did not load before may do so now: its file was missing, or its plugin was mended.
static bool is_same_sweep(const sweep_t *sweep, const manifest_t *manifest)
{
    bool has_any = false;
    for (size_t trial = 0; trial < SWEEP_MOST_TRIALS; trial++) {
        const char *stored = manifest->identity.trials[trial].hex;
        if (*stored && strcmp(stored, sweep->identity.trials[trial].hex) != 0)
            return false;
        has_any |= *stored != '\0';
    }
    return has_any;
}

static void write_identity(json_writer_t *writer, const sweep_identity_t *identity)
{
    size_t count = SWEEP_MOST_TRIALS;
    while (count > 0 && !*identity->trials[count - 1].hex)
        count--;
    json_open_array(writer, "digests");
    for (size_t trial = 0; trial < count; trial++)
        json_write_text(writer, NULL, identity->trials[trial].hex);
    json_close_array(writer);
}

static void write_words(json_writer_t *writer, const char *key, const words_t *words)
{
    json_open_array(writer, key);
    for (size_t i = 0; i < words->count; i++)
        json_write_text(writer, NULL, words->items[i]);
    json_close_array(writer);
}

static bool write_manifest(const sweep_t *sweep, problem_t *problem)
{
    tutti_buffer_t text = {0};
    json_writer_t writer = {.text = &text, .indent = 2};
    json_open_object(&writer, NULL);
    json_write_int(&writer, "version", RESULTS_FORMAT_VERSION);
    json_write_text(&writer, "scenario_file", sweep->options.scenario);
    write_words(&writer, "set", &sweep->options.settings);
    write_words(&writer, "vary", &sweep->options.varied);
    json_write_unsigned(&writer, "first_seed", sweep->grid.first_seed);
    json_write_unsigned(&writer, "replications", sweep->grid.replications);
    write_identity(&writer, &sweep->identity);
    json_write_text(&writer, "job", sweep->cluster.job);
    json_close_object(&writer);
    tutti_buffer_add_text(&text, "\n");
    char *path = path_of(sweep, SWEEP_FILE);
    bool written = file_replace(path, bytes_of(&text), true, problem);
    free(path);
    tutti_buffer_free(&text);
    return written;
}

static void remove_own(const sweep_t *sweep, const char *name)
{
    char *path = path_of(sweep, name);
    file_remove_tree(path);
    free(path);
}

// Runs that failed are tried again.
static void forget_outcome(const sweep_t *sweep)
{
    static const char *const NAMES[] = {RUNS_FILE, MEANS_FILE, REPORT_FILE, GATHERING_FILE};
    for (size_t i = 0; i < TUTTI_COUNT(NAMES); i++)
        remove_own(sweep, NAMES[i]);
    for (size_t run = 0; run < grid_run_count(&sweep->grid); run++) {
        char *path = sweep_run_path(sweep, run, ".failed");
        (void)unlink(path);
        free(path);
    }
}

static bool make_runs_folder(const sweep_t *sweep, bool may_exist, problem_t *problem)
{
    char *path = path_of(sweep, "runs");
    bool made = mkdir(path, 0777) == 0 || (errno == EEXIST && may_exist);
    if (!made && errno == EEXIST)
        problem_at(problem, (place_t){.file = path},
                   "this is not a sweep's, so it is left alone; choose another folder with --out");
    else if (!made)
        file_write_failed(path, problem);
    free(path);
    return made;
}

static bool ready_folder(sweep_t *sweep, bool holds_sweep, problem_t *problem)
{
    bool force = sweep->options.force;
    if (!folder_claim(sweep->options.folder, holds_sweep || force, &sweep->claim, problem))
        return false;
    if (holds_sweep && force)
        remove_own(sweep, "runs");
    if (holds_sweep)
        forget_outcome(sweep);
    return make_runs_folder(sweep, holds_sweep, problem) && write_manifest(sweep, problem);
}

static bool is_dismissed(const sweep_t *sweep)
{
    char *path = invitation_path(sweep->options.folder, sweep->cluster.job);
    tutti_names_t lines = {0};
    bool dismissed = invitation_read(path, INVITATION_WITHDRAWN, &lines);
    tutti_names_free(&lines);
    free(path);
    return dismissed;
}

static bool has_first_rank_begun(const sweep_t *sweep)
{
    manifest_t manifest;
    problem_t ignored;
    return read_manifest(sweep, &manifest, &ignored) && manifest.is_same_job &&
           is_same_sweep(sweep, &manifest);
}

static bool wait_for_first_rank(const sweep_t *sweep, problem_t *problem)
{
    double deadline = clock_seconds() + RANK_WAIT_SECONDS;
    while (!has_first_rank_begun(sweep)) {
        if (is_dismissed(sweep))
            return problem_set(problem, STATUS_BAD_INPUT, "%s", ""); // rank 0 says why
        if (clock_seconds() > deadline)
            return problem_set(problem, STATUS_FAILED,
                               "%s: rank 0 has not begun the sweep here; all ranks must share "
                               "this folder",
                               sweep->options.folder);
        clock_sleep(POLL_SECONDS);
    }
    return true;
}

// Only by the job's id can a rank tell the runs that rank 0 is about to remove from new ones.
static bool check_force(const sweep_t *sweep, problem_t *problem)
{
    return !sweep->options.force || sweep->cluster.size == 0 || *sweep->cluster.job ||
           problem_set(problem, STATUS_BAD_INPUT,
                       "--force: this launcher gives no job id, so its ranks cannot start again "
                       "together; remove the folder first instead");
}

bool sweep_open(const sweep_options_t *options, sweep_t *sweep, problem_t *problem)
{
    *sweep = (sweep_t){.options = *options};
    manifest_t manifest;
    if (!cluster_detect(&sweep->cluster, &sweep->options.folder, problem) ||
        !check_force(sweep, problem) ||
        !grid_read(options->varied.items, options->varied.count, options->replications,
                   &sweep->grid, problem) ||
        !read_manifest(sweep, &manifest, problem))
        return false;
    // With --force the earlier sweep is nothing to compare with, and every rank must try the same.
    if (!sweep_vet(sweep, options->force ? &(sweep_identity_t){0} : &manifest.identity, problem))
        return false;
    if (manifest.exists && !options->force && !is_same_sweep(sweep, &manifest))
        return problem_at(problem, (place_t){.file = options->folder},
                          "the folder holds a sweep with another scenario, input file, seed or "
                          "values (see its " SWEEP_FILE "); choose another with --out, or add "
                          "--force to start again");
    if (sweep->cluster.rank > 0)
        return wait_for_first_rank(sweep, problem);
    if (ready_folder(sweep, manifest.exists, problem))
        return true;
    cluster_dismiss(&sweep->cluster, options->folder, problem);
    return false;
}

void sweep_close(sweep_t *sweep)
{
    folder_release(sweep->claim);
    grid_free(&sweep->grid);
    free(sweep->name);
}
