#include "engine/worker.h"

#include "engine/payload.h"

#include <stdlib.h>
#include <string.h>

enum { FEW_ENTITIES = 1024 };

worker_t *worker_create(const floor_plan_t *plan, uint32_t index)
{
    worker_t *worker = tutti_calloc(1, sizeof *worker);
    worker->plan = plan;
    worker->home_of_unit = plan->home_of_unit;
    worker->all_units = plan->units;
    worker->names = plan->names;
    worker->index = index;
    worker->end = plan->federation->scenario->end;
    worker->next_sample = TUTTI_NEVER;
    worker->desk.records = &worker->records;
    worker->home_count = plan->worker_count + plan->host_count;
    worker->outboxes = tutti_calloc(1, worker->home_count * sizeof(block_t) + LINE_BYTES);
    queue_init(&worker->queue);
    return worker;
}

void worker_destroy(worker_t *worker)
{
    for (uint32_t home = 0; home < worker->home_count; home++)
        tutti_buffer_free(&worker->outboxes[home].events);
    free(worker->outboxes);
    free(worker->units.items);
    tutti_buffer_free(&worker->records);
    tutti_buffer_free(&worker->scratch);
    queue_free(&worker->queue);
    free(worker);
}

void worker_adopt(worker_t *worker, unit_t *unit)
{
    *TUTTI_APPEND(&worker->units) = unit;
    unit->worker = worker;
    unit->context.desk = &worker->desk;
    unit->deadlines.count = 0;
    worker_arm_request(worker, unit);
    if (unit->next_sample < worker->next_sample)
        worker->next_sample = unit->next_sample;
}

void worker_take(worker_t *worker, const event_t *event)
{
    size_t bytes = event_bytes(event->size);
    queue_push(&worker->queue, memcpy(pool_take(&worker->queue.pool, bytes), event, bytes));
}

void worker_take_block(worker_t *worker, const tutti_buffer_t *events)
{
    for (size_t offset = 0; offset < events->size;) {
        const event_t *event = (const event_t *)(events->data + offset);
        pool_look_ahead(&worker->queue.pool, event_bytes(event->size));
        worker_take(worker, event);
        offset += event_bytes(event->size);
    }
}

static event_t *room_in_outbox(worker_t *worker, uint32_t home, stamp_t stamp, size_t bytes)
{
    block_t *outbox = &worker->outboxes[home];
    outbox->earliest = outbox->events.size > 0 ? stamp_min(outbox->earliest, stamp) : stamp;
    worker->desk.stop |= outbox->events.size > WORKER_BLOCK_BYTES;
    return tutti_buffer_extend(&outbox->events, bytes);
}

event_t *worker_emit(worker_t *worker, unit_t *sender, uint32_t receiver, stamp_t stamp,
                     uint64_t key, size_t size)
{
    uint32_t home = worker->home_of_unit[receiver];
    bool local = home == worker->index;
    event_t *event = local ? pool_take(&worker->queue.pool, event_bytes(size))
                           : room_in_outbox(worker, home, stamp, event_bytes(size));
    event->size = (uint32_t)size;
    worker_address(event, sender, receiver, stamp, key);
    return local ? queue_push(&worker->queue, event) : event;
}

// ---- Events

static inline void begin_callback(worker_t *worker, unit_t *unit)
{
    context_mark(&unit->context, &worker->desk, worker->now.time);
    __atomic_store_n(&unit->tally.events, unit->tally.events + 1, __ATOMIC_RELAXED);
}

// Among many entities, the next ones' streams are seldom in the cache. GCC drops a call to a
// function that only prefetches, unless it is inlined.
__attribute__((always_inline)) static inline void prefetch_actor(const worker_t *worker)
{
    const event_t *coming = queue_peek(&worker->queue, QUEUE_PREFETCH_ENTRIES / 3);
    if (!coming || coming->kind != EVENT_TIMER)
        return;
    const actor_t *actor = &worker->all_units[coming->unit]->actors[coming->target];
    __builtin_prefetch(&actor->random);
    __builtin_prefetch(&actor->sequence);
}

static tutti_timer_t timer_of(const event_t *event)
{
    return (tutti_timer_t){event->tag, event->size, event->data, event->key, event->target};
}

// How far ahead a plugin hears of a timer. The event itself is fetched earlier still.
enum { IMMINENT_POPS = 2, EARLY_POPS = QUEUE_PREFETCH_ENTRIES / 2 };

static void hint_timer(const worker_t *worker, const unit_t *unit, bool imminent)
{
    const event_t *event = queue_peek(&worker->queue, imminent ? IMMINENT_POPS : EARLY_POPS);
    if (event && event->kind == EVENT_TIMER && event->unit == unit->context.unit) {
        tutti_timer_t timer = timer_of(event);
        unit->plugin->prefetch(&unit->context.self, &timer, imminent);
    }
}

static void fire_timer(worker_t *worker, unit_t *unit, const event_t *event)
{
    if (unit->entity_count > FEW_ENTITIES)
        prefetch_actor(worker);
    begin_callback(worker, unit);
    // With few events pending, the model is small too, and hints would cost more than they save.
    if (unit->plugin->prefetch && pool_outgrew_cache(&worker->queue.pool)) {
        hint_timer(worker, unit, false);
        hint_timer(worker, unit, true);
    }
    unit_act(unit, event->target);
    unit->may_enter = false;
    tutti_timer_t timer = timer_of(event);
    unit->plugin->timer(&unit->context.self, &timer);
}

static tutti_message_t open_message(worker_t *worker, const unit_t *unit, const event_t *event)
{
    const inlet_t *inlet = &unit->plugs[event->tag].inlet;
    const uint64_t *words = event->data + inlet->objects;
    tutti_message_t message = {
        .port = event->tag,
        .change = (tutti_change_t)event->change,
        .data = words,
        .sender = worker->names[event_sender(event)],
        .object = inlet->objects ? event->data[0] : 0,
    };
    if (!inlet->verbatim)
        message.data = payload_decode(&unit->context.member->ports.items[event->tag], inlet, words,
                                      &worker->scratch);
    return message;
}

static void deliver_message(worker_t *worker, unit_t *unit, const event_t *event)
{
    begin_callback(worker, unit);
    tutti_message_t message = open_message(worker, unit, event);
    if (unit->part == 0) {
        unit->tally.messages++;
        if (worker->plan->trace)
            worker_trace(worker, event, &message);
    }
    if (unit->request == REQUEST_NEXT) {
        unit->request = REQUEST_FIRM;
        unit->request_stamp = (stamp_t){event->time, event->microstep | GRANT_STEP};
        worker_arm_request(worker, unit);
    }
    unit_receive(unit);
    if (unit->plugin->message)
        unit->plugin->message(&unit->context.self, &message);
}

static void grant(worker_t *worker, unit_t *unit)
{
    if (unit->tally.resigned || worker->desk.failed)
        return;
    begin_callback(worker, unit);
    unit->request = REQUEST_NONE;
    if (unit->plugin->grant)
        unit->plugin->grant(&unit->context.self);
}

static void grant_all(worker_t *worker, unit_t *first, const event_t *event)
{
    if (worker->open_grant == event)
        worker->open_grant = NULL;
    for (unit_t *unit = first, *next; unit; unit = next) {
        next = unit->next_granted;
        grant(worker, unit);
    }
}

static void meet_deadline(worker_t *worker, unit_t *unit, const event_t *event)
{
    unit->deadlines.count--;
    if (unit->request != REQUEST_NEXT)
        return;
    if (unit->request_stamp.time == event->time)
        grant(worker, unit);
    else
        worker_arm_request(worker, unit);
}

static void dispatch(worker_t *worker, const event_t *event)
{
    unit_t *unit = worker->all_units[event->unit];
    worker->now = event_stamp(event);
    if (event->kind == EVENT_GRANT)
        grant_all(worker, unit, event);
    else if (unit->tally.resigned)
        return;
    else if (event->kind == EVENT_TIMER)
        fire_timer(worker, unit, event);
    else if (event->kind == EVENT_MESSAGE)
        deliver_message(worker, unit, event);
    else
        meet_deadline(worker, unit, event);
}

// Returns whether all events before the limit have run.
static bool run_events(worker_t *worker, stamp_t limit, uint64_t *allowance)
{
    const atomic_bool *yield = &worker->plan->yield;
    queue_t *queue = &worker->queue;
    desk_occupy(&worker->desk);
    for (uint64_t left = *allowance; left > 0; left--) {
        event_t *event = queue_pop(queue, limit);
        if (!event) {
            *allowance = left;
            return true;
        }
        dispatch(worker, event);
        pool_give(&queue->pool, event, sizeof *event + event->size);
        if (worker->desk.stop || atomic_load_explicit(yield, memory_order_relaxed))
            break;
    }
    return false;
}

// ---- Samples

// Units may differ in their next sample, if they come from workers that stood at different times.
static void take_samples(worker_t *worker)
{
    tutti_time_t time = worker->next_sample;
    worker->next_sample = TUTTI_NEVER;
    for (size_t i = 0; i < worker->units.count && !worker->desk.failed; i++) {
        unit_t *unit = worker->units.items[i];
        if (unit->next_sample == time)
            unit_sample(unit);
        if (unit->next_sample < worker->next_sample)
            worker->next_sample = unit->next_sample;
    }
    worker->desk.stop |= worker->records.size > DESK_RECORD_BYTES;
}

void worker_catch_up(worker_t *worker, stamp_t bound)
{
    while (worker->next_sample < bound.time)
        take_samples(worker);
}

void worker_run(worker_t *worker, stamp_t bound, uint64_t most_events)
{
    worker->desk.stop = worker->desk.failed;
    while (!worker->desk.stop) {
        bool sample_is_due = worker->next_sample < bound.time;
        stamp_t limit = sample_is_due ? stamp_past(worker->next_sample) : bound;
        if (!run_events(worker, limit, &most_events) || !sample_is_due)
            break;
        take_samples(worker);
    }
    desk_occupy(NULL);
}
