#include "launch/foreman.h"

#include "base/clock.h"
#include "base/processors.h"
#include "base/ticker.h"
#include "launch/plan.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { TICKS_A_SHIFT = 16, MOST_VAIN_PLANS = 8 };
// Shifts in a row after which threads are given up. Overlap is sampled, and so takes longer to
// judge.
enum { MOST_SLOW_SHIFTS = 2, MOST_SERIAL_SHIFTS = 6 };

static const tutti_time_t TICK = 2 * TUTTI_MILLISECOND;
// With less work than this between synchronisations, threads cannot win.
static const double LEAST_WINDOW_SECONDS = 10e-6;
// Threads must beat one by this factor, by estimate and then in fact.
static const double LEAST_GAIN = 1.15;
// After a step that may have been wasted, so many times its cost pass before the next.
static const double PATIENCE = 25;
// A try that fails loses about a shift, which a shorter run would notice.
static const double LEAST_RUN_SECONDS = 0.4;
// Regrouping copies all pending events to fresh memory, and must be repaid in the time that is
// left.
static const double REGROUP_SECONDS_A_BYTE = 1.5e-9;
static const double LEAST_REGROUPINGS_LEFT = 4;

// The engine's work between two decisions.
typedef struct shift {
    double start_seconds;
    uint64_t start_events;
    tutti_time_t start_time;
} shift_t;

struct foreman {
    engine_t *engine;
    const federation_t *federation;
    bool adapts;
    uint32_t threads, most_threads, local_count;
    bool *is_local;           // of each unit
    uint32_t *worker_of_unit; // as last planned
    double *loads;            // each unit's events since the last plan
    uint64_t *planned_events; // and its count at that plan
    tutti_time_t planned_time;

    shift_t shift;
    double solo_rate;     // events a second on one thread
    double spent_seconds; // on changing threads, since there was last just one
    double next_try;      // on the clock
    double run_seconds;   // of all shifts so far
    uint32_t slow_shifts, serial_shifts;
    uint32_t vain_plans; // in a row; each lengthens the wait for the next

    ticker_t *ticker;
    double last_tick; // the ticker's own
    uint32_t ticks;   // the ticker's own
    atomic_bool shift_is_over;
    _Atomic(uint32_t) busy_ticks, busy_workers; // in this shift
};

static void tick(void *subject)
{
    foreman_t *foreman = subject;
    double now = clock_seconds();
    uint32_t running = engine_charge(foreman->engine, now - foreman->last_tick);
    foreman->last_tick = now;
    foreman->busy_ticks += running > 0;
    foreman->busy_workers += running;
    if (++foreman->ticks % TICKS_A_SHIFT == 0) {
        foreman->shift_is_over = true;
        engine_yield(foreman->engine);
    }
}

static void start_shift(foreman_t *foreman)
{
    foreman->shift = (shift_t){clock_seconds(), engine_events(foreman->engine),
                               engine_next(foreman->engine).time};
    foreman->busy_ticks = 0;
    foreman->busy_workers = 0;
    foreman->shift_is_over = false;
}

static void use_threads(foreman_t *foreman, uint32_t threads)
{
    double start = clock_seconds();
    engine_regroup(foreman->engine, foreman->worker_of_unit, threads);
    foreman->spent_seconds += clock_seconds() - start;
    foreman->threads = threads;
    foreman->slow_shifts = foreman->serial_shifts = 0;
    if (threads > foreman->most_threads)
        foreman->most_threads = threads;
}

static uint32_t usable_threads(const foreman_t *foreman, uint32_t wanted)
{
    uint32_t most = foreman->local_count < MAX_WORKERS ? foreman->local_count : MAX_WORKERS;
    return wanted < most ? wanted : most;
}

// ---- From one thread to several

// Returns the simulated time that the loads span.
static tutti_time_t measure_loads(foreman_t *foreman, tutti_time_t time)
{
    for (uint32_t unit = 0; unit < foreman->federation->unit_count; unit++) {
        uint64_t events = foreman->is_local[unit] ? engine_tally(foreman->engine, unit)->events : 0;
        foreman->loads[unit] = (double)(events - foreman->planned_events[unit]);
        foreman->planned_events[unit] = events;
    }
    tutti_time_t span = time > foreman->planned_time ? time - foreman->planned_time : 1;
    foreman->planned_time = time;
    return span;
}

// One thread's time over that of the planned threads, counting work and windows alone.
static double estimate_gain(const foreman_t *foreman, uint32_t threads, tutti_time_t span)
{
    const federation_t *federation = foreman->federation;
    double shares[MAX_WORKERS] = {0};
    double total = 0;
    double largest = 0;
    for (uint32_t unit = 0; unit < federation->unit_count; unit++)
        if (foreman->is_local[unit])
            shares[foreman->worker_of_unit[unit]] += foreman->loads[unit];
    for (uint32_t worker = 0; worker < threads; worker++) {
        total += shares[worker];
        largest = fmax(largest, shares[worker]);
    }
    ledger_t *ledger = ledger_create(&federation->links, foreman->worker_of_unit, threads);
    double windows = (double)span / fmax((double)ledger_least_stride(ledger), 1);
    ledger_destroy(ledger);
    return total / (largest + windows * LEAST_WINDOW_SECONDS * foreman->solo_rate + 1);
}

// Whether the run, at the pace of the last shift, is worth a try.
static bool lasts_long_enough(const foreman_t *foreman, double shift_seconds, tutti_time_t time)
{
    double shifts_left = (double)(foreman->federation->scenario->end - time) /
                         fmax((double)(time - foreman->shift.start_time), 1);
    double seconds_left = shifts_left * shift_seconds;
    double regrouping = (double)engine_queue_bytes(foreman->engine) * REGROUP_SECONDS_A_BYTE;
    return foreman->run_seconds + seconds_left >= LEAST_RUN_SECONDS &&
           seconds_left >= LEAST_REGROUPINGS_LEFT * regrouping;
}

static void consider_threads(foreman_t *foreman, double now, tutti_time_t time)
{
    uint32_t threads = usable_threads(foreman, processor_count_free());
    if (threads < 2)
        return;
    tutti_time_t span = measure_loads(foreman, time);
    plan_place(foreman->federation,
               &(placing_t){.medium = MEDIUM_THREADS,
                            .group_count = threads,
                            .loads = foreman->loads,
                            .span = span,
                            .included = foreman->is_local},
               foreman->worker_of_unit);
    bool promising = estimate_gain(foreman, threads, span) >= LEAST_GAIN;
    foreman->spent_seconds = clock_seconds() - now;
    foreman->vain_plans = promising ? 0 : foreman->vain_plans + 1;
    foreman->next_try =
        now + PATIENCE * fmin(1 + foreman->vain_plans, MOST_VAIN_PLANS) * foreman->spent_seconds;
    if (promising)
        use_threads(foreman, threads);
}

// ---- And back

static void judge_threads(foreman_t *foreman, double rate, double seconds)
{
    double overlap = (double)foreman->busy_workers / fmax(foreman->busy_ticks, 1);
    // Events may have grown cheaper since one thread was measured, so the rate alone proves
    // nothing.
    foreman->slow_shifts = rate > foreman->solo_rate ? 0 : foreman->slow_shifts + 1;
    foreman->serial_shifts = overlap > LEAST_GAIN ? 0 : foreman->serial_shifts + 1;
    if (foreman->slow_shifts < MOST_SLOW_SHIFTS && foreman->serial_shifts < MOST_SERIAL_SHIFTS)
        return;
    double lost = fmax(foreman->slow_shifts, foreman->serial_shifts) * seconds *
                  fmax(1 - rate / foreman->solo_rate, 0.1);
    use_threads(foreman, 1);
    foreman->next_try = clock_seconds() + PATIENCE * (foreman->spent_seconds + lost);
}

static void end_shift(foreman_t *foreman)
{
    double now = clock_seconds();
    double seconds = now - foreman->shift.start_seconds;
    double rate = (double)(engine_events(foreman->engine) - foreman->shift.start_events) / seconds;
    tutti_time_t time = engine_next(foreman->engine).time;
    foreman->run_seconds += seconds;
    if (time == TUTTI_NEVER || rate == 0)
        return;
    if (foreman->threads > 1) {
        judge_threads(foreman, rate, seconds);
        return;
    }
    foreman->solo_rate = rate;
    if (now >= foreman->next_try && lasts_long_enough(foreman, seconds, time))
        consider_threads(foreman, now, time);
}

bool foreman_advance(foreman_t *foreman, stamp_t bound, problem_t *problem)
{
    if (foreman->adapts && foreman->shift.start_seconds == 0)
        start_shift(foreman);
    if (!engine_advance(foreman->engine, bound, problem))
        return false;
    if (foreman->adapts && foreman->shift_is_over) {
        end_shift(foreman);
        start_shift(foreman);
    }
    return true;
}

foreman_t *foreman_create(engine_t *engine, const federation_t *federation, uint32_t threads)
{
    uint32_t unit_count = federation->unit_count;
    foreman_t *foreman = tutti_calloc(1, sizeof *foreman);
    *foreman = (foreman_t){.engine = engine,
                           .federation = federation,
                           .threads = 1,
                           .most_threads = 1,
                           .is_local = tutti_calloc(unit_count, sizeof(bool)),
                           .worker_of_unit = tutti_calloc(unit_count, sizeof(uint32_t)),
                           .loads = tutti_calloc(unit_count, sizeof(double)),
                           .planned_events = tutti_calloc(unit_count, sizeof(uint64_t)),
                           .last_tick = clock_seconds()};
    for (uint32_t unit = 0; unit < unit_count; unit++) {
        foreman->is_local[unit] = engine_tally(engine, unit) != NULL;
        foreman->local_count += foreman->is_local[unit];
    }
    foreman->adapts = threads == 0 && usable_threads(foreman, processor_count()) > 1;
    threads = usable_threads(foreman, threads);
    if (threads > 1) {
        placing_t placing = {MEDIUM_THREADS, threads, .included = foreman->is_local};
        plan_place(federation, &placing, foreman->worker_of_unit);
        use_threads(foreman, threads);
    }
    foreman->ticker = ticker_start(TICK, tick, foreman);
    return foreman;
}

void foreman_destroy(foreman_t *foreman)
{
    if (!foreman)
        return;
    ticker_stop(foreman->ticker);
    free(foreman->is_local);
    free(foreman->worker_of_unit);
    free(foreman->loads);
    free(foreman->planned_events);
    free(foreman);
}

uint32_t foreman_most_threads(const foreman_t *foreman)
{
    return foreman->most_threads;
}
