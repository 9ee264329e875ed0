// Loads a few of a sweep's points before any run starts, to find mistakes and to tell this sweep
// from another.
#include "launch/sweep/sweep.h"

#include "base/file.h"
#include "base/pack.h"
#include "engine/federation.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

enum { MOST_SCENARIO_BYTES = 64 << 20 };

// The trials go down the grid's diagonal, so as to meet a new value of every axis each time.
static const char *value_in_trial(const axis_t *axis, size_t trial)
{
    return axis->values.list.items[trial % axis->values.list.count];
}

static bool load_trial(const sweep_t *sweep, size_t trial, scenario_t **scenario,
                       problem_t *problem)
{
    const sweep_options_t *options = &sweep->options;
    TUTTI_ARRAY(char *) settings = {0};
    for (size_t i = 0; i < options->settings.count; i++)
        *TUTTI_APPEND(&settings) = tutti_strdup(options->settings.items[i]);
    for (size_t i = 0; i < sweep->grid.axes.count; i++) {
        const axis_t *axis = &sweep->grid.axes.items[i];
        *TUTTI_APPEND(&settings) = tutti_format("%s=%s", axis->path, value_in_trial(axis, trial));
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

static void identify(sweep_t *sweep, size_t trial, const scenario_t *scenario)
{
    tutti_buffer_t packed = {0};
    digest_t own = scenario_digest(scenario);
    pack_text(&packed, own.hex);
    for (size_t i = 0; i < sweep->options.varied.count; i++)
        pack_text(&packed, sweep->options.varied.items[i]);
    sweep->identity.trials[trial] = digest_of(packed.data, packed.size);
    tutti_buffer_free(&packed);
    if (!sweep->name) {
        sweep->name = tutti_strdup(scenario->name);
        sweep->grid.first_seed = scenario->seed;
    }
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
    bool loaded = federation_open(scenario, &options, &federation, problem);
    if (loaded)
        identify(sweep, trial, scenario);
    const char *metric = sweep->options.metric;
    bool sound = loaded && (!metric || check_metric(metric, federation, problem));
    federation_close(federation);
    scenario_free(scenario);
    return sound;
}

// A number or a time names no file.
static bool may_bring_new_file(const grid_t *grid, size_t trial)
{
    for (size_t i = 0; i < grid->axes.count; i++) {
        const axis_t *axis = &grid->axes.items[i];
        const char *value = value_in_trial(axis, trial);
        double number;
        tutti_time_t time;
        if (trial < axis->values.list.count && tutti_parse_real(value, strlen(value), &number) &&
            tutti_parse_time(value, strlen(value), TUTTI_SECOND, &time))
            return true;
    }
    return false;
}

// One bad value only fails its own runs. If no point will load, the fault is the sweep's.
bool sweep_vet(sweep_t *sweep, const sweep_identity_t *stored, problem_t *problem)
{
    size_t trials = 1;
    for (size_t i = 0; i < sweep->grid.axes.count; i++)
        if (sweep->grid.axes.items[i].values.list.count > trials)
            trials = sweep->grid.axes.items[i].values.list.count;
    sweep->wording = read_wording(sweep);
    problem_t later;
    bool sound = false;
    for (size_t trial = 0; trial < trials && trial < SWEEP_MOST_TRIALS; trial++)
        if (!sound || *stored->trials[trial].hex || may_bring_new_file(&sweep->grid, trial))
            sound |= try_point(sweep, trial, trial == 0 ? problem : &later);
    return sound;
}
