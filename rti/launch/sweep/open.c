// Checks a sweep before any run starts, and readies its folder.
#include "launch/sweep/sweep.h"

#include "base/clock.h"
#include "base/file.h"
#include "launch/hosts/invitation.h"
#include "results/results.h"
#include "results/stored.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <tutti/kit/text.h>
#include <unistd.h>

#define GATHERING_FILE "runs/.gathering"

enum { MOST_POINTS_TO_TRY = 16, MOST_SCENARIO_BYTES = 64 << 20 };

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

// ---- The scenario

// The trials go down the grid's diagonal, so as to meet a new value of every axis each time.
static bool load_trial(const sweep_t *sweep, size_t trial, scenario_t **scenario,
                       problem_t *problem)
{
    const sweep_options_t *options = &sweep->options;
    TUTTI_ARRAY(char *) settings = {0};
    for (size_t i = 0; i < options->settings.count; i++)
        *TUTTI_APPEND(&settings) = tutti_strdup(options->settings.items[i]);
    for (size_t i = 0; i < sweep->grid.axes.count; i++) {
        const axis_t *axis = &sweep->grid.axes.items[i];
        const char *value = axis->values.list.items[trial % axis->values.list.count];
        *TUTTI_APPEND(&settings) = tutti_format("%s=%s", axis->path, value);
    }
    if (options->seed)
        *TUTTI_APPEND(&settings) = tutti_format("seed=%s", options->seed);
    bool loaded = scenario_load(options->scenario, (const char *const *)settings.items,
                                settings.count, scenario, problem);
    for (size_t i = 0; i < settings.count; i++)
        free(settings.items[i]);
    free(settings.items);
    return loaded;
}

static digest_t read_wording(const sweep_t *sweep)
{
    tutti_buffer_t text = {0};
    problem_t ignored;
    (void)file_read(sweep->options.scenario, MOST_SCENARIO_BYTES, &text, &ignored);
    digest_t wording = digest_of(text.data, text.size);
    tutti_buffer_free(&text);
    return wording;
}

bool sweep_check_unchanged(const sweep_t *sweep, problem_t *problem)
{
    return strcmp(read_wording(sweep).hex, sweep->wording.hex) == 0 ||
           problem_set(problem, STATUS_FAILED,
                       "%s: the file has changed during the sweep; undo that, and the same command "
                       "goes on from here",
                       sweep->options.scenario);
}

static void identify(sweep_t *sweep, const scenario_t *scenario)
{
    tutti_buffer_t packed = {0};
    digest_t own = scenario_digest(scenario);
    pack_text(&packed, own.hex);
    for (size_t i = 0; i < sweep->options.varied.count; i++)
        pack_text(&packed, sweep->options.varied.items[i]);
    sweep->identity = digest_of(packed.data, packed.size);
    sweep->wording = read_wording(sweep);
    sweep->name = tutti_strdup(scenario->name);
    sweep->grid.first_seed = scenario->seed;
    tutti_buffer_free(&packed);
}

static bool check_metric(const char *wanted, const federation_t *federation, problem_t *problem)
{
    tutti_names_t names = {0};
    tutti_suggestion_t suggestion = {.wrong = wanted};
    for (uint32_t rank = 0; rank < federation->member_count; rank++) {
        const member_t *member = &federation->members[rank];
        for (size_t i = 0; i < member->metrics.count; i++) {
            if (member->metrics.items[i].flags & TUTTI_HIDDEN)
                continue;
            char *name = tutti_format("%s.%s", member->spec->name, member->metrics.items[i].name);
            size_t index = tutti_names_add(&names, name, strlen(name));
            tutti_suggest(&suggestion, names.list.items[index]);
            free(name);
        }
    }
    bool found = tutti_names_find(&names, wanted, strlen(wanted)) != TUTTI_NO_NAME;
    if (!found && suggestion.best)
        problem_set(problem, STATUS_BAD_INPUT, "--metric: there is no \"%s\"; did you mean \"%s\"?",
                    wanted, suggestion.best);
    else if (!found)
        problem_set(problem, STATUS_BAD_INPUT,
                    "--metric: there is no \"%s\"; give FEDERATE.METRIC, as in summary.json",
                    wanted);
    tutti_names_free(&names);
    return found;
}

static bool try_point(sweep_t *sweep, size_t trial, problem_t *problem)
{
    scenario_t *scenario;
    if (!load_trial(sweep, trial, &scenario, problem))
        return false;
    federation_options_t options = {.plugin_folders = sweep->options.plugin_folders.items,
                                    .plugin_folder_count = sweep->options.plugin_folders.count};
    federation_t *federation = NULL;
    bool sound =
        federation_open(scenario, &options, &federation, problem) &&
        (!sweep->options.metric || check_metric(sweep->options.metric, federation, problem));
    if (sound)
        identify(sweep, scenario);
    federation_close(federation);
    scenario_free(scenario);
    return sound;
}

// One bad value only fails its own runs. If no point will load, the fault is the sweep's.
static bool check_scenario(sweep_t *sweep, problem_t *problem)
{
    size_t trials = 1;
    for (size_t i = 0; i < sweep->grid.axes.count; i++)
        if (sweep->grid.axes.items[i].values.list.count > trials)
            trials = sweep->grid.axes.items[i].values.list.count;
    problem_t later;
    for (size_t trial = 0; trial < trials && trial < MOST_POINTS_TO_TRY; trial++)
        if (try_point(sweep, trial, trial == 0 ? problem : &later))
            return true;
    return false;
}

// ---- The folder

typedef struct manifest {
    bool exists, is_same_sweep, is_same_job;
} manifest_t;

static manifest_t read_manifest(const sweep_t *sweep)
{
    stored_t stored;
    problem_t ignored;
    manifest_t manifest = {stored_read(sweep->options.folder, SWEEP_FILE, &stored, &ignored)};
    const char *identity = stored_text(stored.root, "digest");
    const char *job = stored_text(stored.root, "job");
    manifest.is_same_sweep = identity && strcmp(identity, sweep->identity.hex) == 0;
    manifest.is_same_job = manifest.is_same_sweep && job && strcmp(job, sweep->cluster.job) == 0;
    stored_free(&stored);
    return manifest;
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
    json_write_text(&writer, "digest", sweep->identity.hex);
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

static bool ready_folder(sweep_t *sweep, manifest_t manifest, problem_t *problem)
{
    bool force = sweep->options.force;
    if (!folder_claim(sweep->options.folder, manifest.exists || force, &sweep->claim, problem))
        return false;
    if (manifest.exists && force)
        remove_own(sweep, "runs");
    if (manifest.exists)
        forget_outcome(sweep);
    return make_runs_folder(sweep, manifest.exists, problem) && write_manifest(sweep, problem);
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

static bool wait_for_first_rank(const sweep_t *sweep, problem_t *problem)
{
    double deadline = clock_seconds() + RANK_WAIT_SECONDS;
    while (!read_manifest(sweep).is_same_job) {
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
    if (!cluster_detect(&sweep->cluster, &sweep->options.folder, problem) ||
        !check_force(sweep, problem) ||
        !grid_read(options->varied.items, options->varied.count, options->replications,
                   &sweep->grid, problem) ||
        !check_scenario(sweep, problem))
        return false;
    manifest_t manifest = read_manifest(sweep);
    if (manifest.exists && !manifest.is_same_sweep && !options->force)
        return problem_at(problem, (place_t){.file = options->folder},
                          "the folder holds a sweep with another scenario, input file, seed or "
                          "values (see its " SWEEP_FILE "); choose another with --out, or add "
                          "--force to start again");
    if (sweep->cluster.rank > 0)
        return wait_for_first_rank(sweep, problem);
    if (ready_folder(sweep, manifest, problem))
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
