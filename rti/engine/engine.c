#include "engine/internal.h"
#include "engine/squeeze.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static uint32_t unit_count(const engine_t *engine)
{
    return engine->plan.federation->unit_count;
}

bool engine_check(engine_t *engine, problem_t *problem)
{
    for (uint32_t index = 0; index < engine->plan.worker_count; index++) {
        worker_t *worker = engine->workers[index];
        if (!desk_check(&worker->desk, problem)) {
            engine->failed_at = worker->now;
            return false;
        }
    }
    return true;
}

// `worker_of_unit` may be NULL for one worker.
static void create_workers(engine_t *engine, const uint32_t *worker_of_unit, uint32_t count)
{
    floor_plan_t *plan = &engine->plan;
    plan->worker_count = count;
    for (uint32_t unit = 0; unit < unit_count(engine); unit++) {
        if (engine->host_of_unit[unit] != engine->host)
            plan->home_of_unit[unit] = count + engine->host_of_unit[unit];
        else
            plan->home_of_unit[unit] = count > 1 ? worker_of_unit[unit] : 0;
    }
    for (uint32_t index = 0; index < count; index++)
        engine->workers[index] = worker_create(plan, index);
}

static bool create_units(engine_t *engine, problem_t *problem)
{
    federation_t *federation = engine->plan.federation;
    for (uint32_t unit = 0; unit < federation->unit_count; unit++) {
        const member_t *member = &federation->members[federation->member_of_unit[unit]];
        if (engine->host_of_unit[unit] != engine->host)
            continue;
        if (member->absent)
            return problem_at(problem, member->spec->place,
                              "it is an outside program, which this command cannot run; use "
                              "`tutti run` or `tutti rti`");
        engine->plan.units[unit] = unit_create(federation, unit, engine->workers[0]);
        if (!engine_check(engine, problem))
            return false;
    }
    return true;
}

static const char **list_names(const federation_t *federation)
{
    const char **names = tutti_calloc(federation->member_count, sizeof *names);
    for (uint32_t rank = 0; rank < federation->member_count; rank++)
        names[rank] = federation->members[rank].spec->name;
    return names;
}

bool engine_create(federation_t *federation, const engine_options_t *options, engine_t **engine,
                   problem_t *problem)
{
    engine_t *made = tutti_calloc(1, sizeof *made);
    uint32_t count = federation->unit_count;
    made->host_of_unit = tutti_calloc(count, sizeof(uint32_t));
    if (options->host_of_unit) {
        memcpy(made->host_of_unit, options->host_of_unit, count * sizeof(uint32_t));
        made->host = options->host;
        made->plan.host_count = options->host_count;
    }
    made->outboxes = tutti_calloc(made->plan.host_count, sizeof(block_t));
    made->plan.federation = federation;
    made->plan.names = list_names(federation);
    made->plan.units = tutti_calloc(count, sizeof(unit_t *));
    made->plan.home_of_unit = tutti_calloc(count, sizeof(uint32_t));
    made->failed_at = STAMP_NEVER;
    made->plan.trace = options->trace;
    pthread_mutex_init(&made->regrouping, NULL);
    create_workers(made, NULL, 1);
    bool created = create_units(made, problem);
    if (!created)
        engine_destroy(made);
    *engine = created ? made : NULL;
    return created;
}

void engine_destroy(engine_t *engine)
{
    if (!engine)
        return;
    team_destroy(engine->team);
    for (uint32_t unit = 0; unit < unit_count(engine); unit++)
        unit_destroy(engine->plan.units[unit]);
    for (uint32_t index = 0; index < engine->plan.worker_count; index++)
        worker_destroy(engine->workers[index]);
    for (uint32_t host = 0; host < engine->plan.host_count; host++)
        tutti_buffer_free(&engine->outboxes[host].events);
    pthread_mutex_destroy(&engine->regrouping);
    tutti_buffer_free(&engine->records);
    tutti_buffer_free(&engine->aligned);
    free(engine->outboxes);
    free(engine->host_of_unit);
    free(engine->plan.names);
    free(engine->plan.units);
    free(engine->plan.home_of_unit);
    free(engine);
}

// ---- What workers hand over

static void gather_block(block_t *from, block_t *to)
{
    if (from->events.size == 0)
        return;
    to->earliest = to->events.size > 0 ? stamp_min(to->earliest, from->earliest) : from->earliest;
    squeeze_events(bytes_of(&from->events), &to->events);
    from->events.size = 0;
}

static void gather_output(engine_t *engine)
{
    uint32_t worker_count = engine->plan.worker_count;
    for (uint32_t index = 0; index < worker_count; index++) {
        worker_t *worker = engine->workers[index];
        tutti_buffer_move(&worker->records, &engine->records);
        for (uint32_t host = 0; host < engine->plan.host_count; host++)
            gather_block(&worker->outboxes[worker_count + host], &engine->outboxes[host]);
    }
}

block_t *engine_outbox(engine_t *engine, uint32_t host)
{
    return &engine->outboxes[host];
}

tutti_buffer_t *engine_records(engine_t *engine)
{
    gather_output(engine);
    return &engine->records;
}

// ---- Running

bool engine_start(engine_t *engine, problem_t *problem)
{
    for (uint32_t unit = 0; unit < unit_count(engine); unit++) {
        if (engine->plan.units[unit])
            unit_start(engine->plan.units[unit]);
        if (!engine_check(engine, problem))
            return false;
    }
    for (uint32_t from = 0; from < engine->plan.worker_count; from++) {
        for (uint32_t to = 0; to < engine->plan.worker_count; to++) {
            tutti_buffer_t *events = &engine->workers[from]->outboxes[to].events;
            worker_take_block(engine->workers[to], events);
            events->size = 0;
        }
    }
    gather_output(engine);
    return true;
}

static void move_event(void *context, const event_t *event)
{
    engine_t *engine = context;
    if (event->kind == EVENT_TIMER || event->kind == EVENT_MESSAGE)
        worker_take(engine->plan.units[event->unit]->worker, event);
}

static void replace_workers(engine_t *engine, const uint32_t *worker_of_unit, uint32_t count)
{
    worker_t *former[MAX_WORKERS];
    uint32_t former_count = engine->plan.worker_count;
    memcpy(former, engine->workers, sizeof former);
    pthread_mutex_lock(&engine->regrouping);
    create_workers(engine, worker_of_unit, count);
    pthread_mutex_unlock(&engine->regrouping);
    for (uint32_t unit = 0; unit < unit_count(engine); unit++)
        if (engine->plan.units[unit])
            worker_adopt(engine->workers[engine->plan.home_of_unit[unit]],
                         engine->plan.units[unit]);
    for (uint32_t index = 0; index < former_count; index++) {
        queue_visit(&former[index]->queue, move_event, engine);
        worker_destroy(former[index]);
    }
}

void engine_regroup(engine_t *engine, const uint32_t *worker_of_unit, uint32_t worker_count)
{
    assert(worker_count >= 1 && worker_count <= MAX_WORKERS);
    gather_output(engine);
    team_destroy(engine->team);
    replace_workers(engine, worker_of_unit, worker_count);
    engine->team = worker_count > 1 ? team_create(&engine->plan, engine->workers) : NULL;
    if (worker_count > 1 && !engine->team)
        replace_workers(engine, NULL, 1);
}

// A worker with no events is never granted, so its samples are taken here.
static void catch_up(engine_t *engine, stamp_t bound)
{
    for (uint32_t index = 0; index < engine->plan.worker_count; index++)
        worker_catch_up(engine->workers[index], bound);
}

bool engine_advance(engine_t *engine, stamp_t bound, problem_t *problem)
{
    if (stamp_before(engine->reached, bound))
        engine->reached = bound;
    if (engine->team) {
        engine->windows += team_run(engine->team, bound);
    } else {
        worker_run(engine->workers[0], bound, UINT64_MAX);
        engine->windows++;
    }
    if (atomic_load_explicit(&engine->plan.yield, memory_order_relaxed))
        atomic_store(&engine->plan.yield, false);
    if (!engine_check(engine, problem))
        return false;
    catch_up(engine, stamp_min(bound, engine_next(engine)));
    gather_output(engine);
    return engine_check(engine, problem);
}

void engine_yield(engine_t *engine)
{
    atomic_store(&engine->plan.yield, true);
}

stamp_t engine_next(engine_t *engine)
{
    stamp_t next = engine->failed_at;
    for (uint32_t index = 0; index < engine->plan.worker_count; index++)
        next = stamp_min(next, queue_next(&engine->workers[index]->queue));
    return next;
}

bool engine_finish(engine_t *engine, tutti_time_t time, problem_t *problem)
{
    bool whole = time >= engine->plan.federation->scenario->end;
    catch_up(engine, whole ? STAMP_NEVER : (stamp_t){time, 0});
    for (uint32_t unit = 0; unit < unit_count(engine); unit++) {
        if (!engine_check(engine, problem))
            return false;
        if (engine->plan.units[unit])
            unit_finish(engine->plan.units[unit], time);
    }
    return engine_check(engine, problem);
}

// ---- Looking on

const tally_t *engine_tally(const engine_t *engine, uint32_t unit)
{
    return engine->plan.units[unit] ? &engine->plan.units[unit]->tally : NULL;
}

size_t engine_queue_bytes(const engine_t *engine)
{
    size_t bytes = 0;
    for (uint32_t index = 0; index < engine->plan.worker_count; index++)
        bytes += engine->workers[index]->queue.pool.made_bytes;
    return bytes;
}

uint64_t engine_events(const engine_t *engine)
{
    uint64_t events = 0;
    for (uint32_t index = 0; index < engine->plan.worker_count; index++) {
        const worker_t *worker = engine->workers[index];
        for (size_t i = 0; i < worker->units.count; i++)
            events += worker->units.items[i]->tally.events;
    }
    return events;
}

uint64_t engine_windows(const engine_t *engine)
{
    return engine->windows;
}

uint32_t engine_glimpse(engine_t *engine, glimpse_t *glimpses, uint32_t most)
{
    pthread_mutex_lock(&engine->regrouping);
    uint32_t count = engine->plan.worker_count < most ? engine->plan.worker_count : most;
    for (uint32_t index = 0; index < count; index++) {
        const unit_t *unit = (const unit_t *)engine->workers[index]->desk.caller;
        glimpses[index] = (glimpse_t){.unit = NO_UNIT};
        if (unit)
            glimpses[index] = (glimpse_t){
                unit->context.unit, __atomic_load_n(&unit->context.self.now, __ATOMIC_RELAXED),
                __atomic_load_n(&unit->tally.events, __ATOMIC_RELAXED)};
    }
    pthread_mutex_unlock(&engine->regrouping);
    return count;
}

uint32_t engine_charge(engine_t *engine, double seconds)
{
    uint32_t running = 0;
    pthread_mutex_lock(&engine->regrouping);
    for (uint32_t index = 0; index < engine->plan.worker_count; index++) {
        unit_t *unit = (unit_t *)engine->workers[index]->desk.caller;
        if (unit)
            unit->busy_microseconds += (uint64_t)(seconds * 1e6);
        running += unit != NULL;
    }
    pthread_mutex_unlock(&engine->regrouping);
    return running;
}
