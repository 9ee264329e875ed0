#include "launch/calibrate.h"

#include "base/clock.h"
#include "launch/venue.h"
#include "launch/watchdog.h"
#include "partition/fit.h"
#include "partition/model.h"

#include <stdlib.h>
#include <tutti/kit/number.h>

enum {
    PARTS = 2,
    REPEATS = 3, // the fastest counts, since whatever else the machine does can only slow a run
    LEAST_EVENTS = 10000, // with fewer, a plugin's time is mostly noise
};

// The settings of the calibration plugin in one run.
typedef struct trial {
    double crossing;
    tutti_time_t lookahead;
    bool mostly_waits; // between processes, a window is less work than a round trip
} trial_t;

// Events alone; with remote events; and with windows of some hundred, then ten, events.
static const trial_t trials[] = {
    {0, 4 * TUTTI_SECOND},
    {0.5, 4 * TUTTI_SECOND},
    {0.1, 30 * TUTTI_MILLISECOND, true},
    {0.1, 3 * TUTTI_MILLISECOND, true},
};

typedef struct timing {
    double seconds;
    tutti_time_t reached;
    tally_t *tallies; // of each unit; the caller frees them
} timing_t;

static void read_tallies(const driver_t *driver, uint32_t unit_count, tally_t *tallies)
{
    unpacker_t records = unpacker_of(bytes_of(&driver->records));
    record_t record;
    while (record_unpack(&records, &record)) {
        if (record.kind == RECORD_FINAL && record.unit < unit_count)
            tallies[record.unit] = record.tally;
    }
}

// Runs until the end or for about `seconds`, and closes the driver.
static bool time_driver(const federation_t *federation, driver_t *driver, double seconds,
                        timing_t *timing, problem_t *problem)
{
    *timing = (timing_t){.tallies = tutti_calloc(federation->unit_count, sizeof(tally_t))};
    bool ran = driver->begin(driver, NULL, problem);
    double started = clock_seconds();
    while (ran && timing->seconds < seconds && driver->floor.time != TUTTI_NEVER) {
        driver->records.size = 0;
        ran = driver->advance(driver, STAMP_NEVER, problem);
        timing->seconds = clock_seconds() - started;
    }
    tutti_time_t end = federation->scenario->end;
    timing->reached = driver->floor.time < end ? driver->floor.time : end;
    ran = ran && driver->finish(driver, timing->reached, problem);
    if (ran)
        read_tallies(driver, federation->unit_count, timing->tallies);
    driver->close(driver);
    return ran;
}

static bool time_scenario(scenario_t *scenario, medium_t medium, double seconds, timing_t *timing,
                          problem_t *problem)
{
    venue_options_t options = {.threads = PARTS};
    if (medium == MEDIUM_PROCESSES)
        options = (venue_options_t){
            .threads = 1, .processes = PARTS, .stall_patience = USUAL_STALL_PATIENCE};
    venue_t *venue = NULL;
    federation_t *federation = NULL;
    driver_t *driver = NULL;
    bool timed =
        venue_create(scenario, &options, &venue, problem) &&
        federation_open(scenario, &(federation_options_t){.stand_ins = venue_stand_ins(venue)},
                        &federation, problem) &&
        venue_split(venue, federation, problem) &&
        venue_create_driver(venue, federation, NULL, false, &driver, problem) &&
        time_driver(federation, driver, seconds, timing, problem);
    if (federation)
        federation_close(federation);
    venue_destroy(venue);
    return timed;
}

// Each term is counted as the model counts it, so that the fitted costs suit the model.
static observation_t observe(const timing_t *timing, trial_t trial, medium_t medium)
{
    const tally_t *one = &timing->tallies[0];
    const tally_t *other = &timing->tallies[1];
    run_model_t model = {.span = timing->reached, .jumps_idle_time = true};
    double events = (double)(one->events + other->events);
    double work = medium == MEDIUM_PROCESSES && trial.mostly_waits ? 2 : 1;
    double sync = medium == MEDIUM_PROCESSES && !trial.mostly_waits ? 2 : 1;
    return (observation_t){
        .max_events = work * (double)(one->events > other->events ? one->events : other->events),
        .max_remote_events = work * (double)(one->remote + other->remote),
        .part_windows = sync * PARTS * model_windows(&model, trial.lookahead, events),
        .seconds = timing->seconds,
    };
}

// Replaces the observation if this run is faster, or the first.
static bool run_trial(trial_t trial, medium_t medium, double seconds, observation_t *fastest,
                      problem_t *problem)
{
    char *text = tutti_format("{\"end\": \"1000d\", \"federates\": {\"load\": {\"plugin\": "
                              "\"calibration\", \"parts\": %d,"
                              " \"config\": {\"crossing\": %s, \"lookahead\": %s}}}}",
                              PARTS, tutti_show_real(trial.crossing).text,
                              tutti_show_seconds(trial.lookahead).text);
    scenario_t *scenario = NULL;
    bool parsed = scenario_parse("calibration", text, &scenario, problem);
    free(text);
    if (!parsed)
        return false;
    timing_t timing = {0};
    bool timed = time_scenario(scenario, medium, seconds, &timing, problem);
    if (timed) {
        observation_t run = observe(&timing, trial, medium);
        if (run.max_events * fastest->seconds >= fastest->max_events * run.seconds)
            *fastest = run;
    }
    free(timing.tallies);
    scenario_free(scenario);
    return timed;
}

bool calibrate_medium(medium_t medium, double seconds, calibration_t *calibration,
                      double *worst_error, problem_t *problem)
{
    enum { TRIALS = TUTTI_COUNT(trials), RUNS = REPEATS * TRIALS };
    observation_t observations[TRIALS] = {0};
    for (size_t run = 0; run < RUNS; run++) {
        if (!run_trial(trials[run % TRIALS], medium, seconds / RUNS, &observations[run % TRIALS],
                       problem))
            return false;
    }
    calibration->of_medium[medium] = fit_costs(observations, TRIALS);
    *worst_error = fit_worst_error(calibration->of_medium[medium], observations, TRIALS);
    return true;
}

// An event costs its callback, and an even share of the time spent outside all callbacks.
static bool set_event_costs(const federation_t *federation, const timing_t *timing,
                            calibration_t *calibration)
{
    double events = 0;
    double outside_seconds = timing->seconds;
    for (uint32_t unit = 0; unit < federation->unit_count; unit++) {
        events += (double)timing->tallies[unit].events;
        outside_seconds -= timing->tallies[unit].busy_seconds;
    }
    bool any = false;
    for (uint32_t i = 0; i < federation->member_count; i++) {
        const member_t *member = &federation->members[i];
        const tally_t *tally = &timing->tallies[member->first_unit];
        double cost = tally->busy_seconds / (double)tally->events + outside_seconds / events;
        if (member->entity_count == 0 || tally->events < LEAST_EVENTS || !(cost > 0))
            continue;
        calibration_set_plugin(calibration, member->spec->plugin, cost);
        any = true;
    }
    return any;
}

bool calibrate_plugins(federation_t *federation, double seconds, calibration_t *calibration,
                       problem_t *problem)
{
    for (uint32_t i = 0; i < federation->member_count; i++) {
        const federate_spec_t *spec = federation->members[i].spec;
        if (spec->program)
            return problem_at(problem, spec->place,
                              "an outside program cannot be timed; calibrate with a scenario of "
                              "plugins alone");
    }
    federation_seal(federation);
    timing_t timing;
    bool timed = time_driver(federation, local_driver_create(federation, 1, false), seconds,
                             &timing, problem);
    if (timed && !set_event_costs(federation, &timing, calibration))
        timed = problem_at(problem, (place_t){.file = federation->scenario->file},
                           "no federate that can be split had %d events to time; give a scenario "
                           "that keeps one busy, or none",
                           LEAST_EVENTS);
    free(timing.tallies);
    return timed;
}
