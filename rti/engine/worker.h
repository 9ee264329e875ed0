// Runs the events of some units, in order, from one queue.
#ifndef RTI_ENGINE_WORKER_H
#define RTI_ENGINE_WORKER_H

#include "engine/engine.h"
#include "engine/queue.h"
#include "engine/unit.h"

// A worker stops when a block is this full, so that its reader can start.
enum { WORKER_BLOCK_BYTES = 256 << 10 };

// What the workers of an engine have in common. It changes only while none is running.
typedef struct floor_plan {
    federation_t *federation;
    const char **names;     // of the members
    unit_t **units;         // NULL for those of other hosts
    uint32_t *home_of_unit; // its worker, or `worker_count` + its host
    uint32_t worker_count, host_count;
    bool trace;
    atomic_bool yield;
} floor_plan_t;

typedef struct worker {
    const floor_plan_t *plan;
    // Short cuts into the plan.
    const uint32_t *home_of_unit;
    unit_t *const *all_units;
    const char *const *names;
    uint32_t home_count;

    uint32_t index;
    stamp_t now;
    tutti_time_t end;
    block_t *outboxes; // one for each home

    // The grant event that further units can join, and the last unit that has.
    const event_t *open_grant;
    unit_t *last_granted;

    TUTTI_ARRAY(unit_t *) units;
    tutti_time_t next_sample;
    tutti_buffer_t records, scratch;
    desk_t desk;
    queue_t queue;
} worker_t;

worker_t *worker_create(const floor_plan_t *plan, uint32_t index);
void worker_destroy(worker_t *worker);

// Takes on a unit with its request, but not its timers and messages.
void worker_adopt(worker_t *worker, unit_t *unit);

// Queues a copy of an event, or of each in a block that is known to be sound.
void worker_take(worker_t *worker, const event_t *event);
void worker_take_block(worker_t *worker, const tutti_buffer_t *events);

// Runs events and takes samples before `bound`. It stops early after `most_events`, when asked to
// yield, when a block or the records are full, or on a failure.
void worker_run(worker_t *worker, stamp_t bound, uint64_t most_events);

// Takes the samples before `bound`, where no event is left.
void worker_catch_up(worker_t *worker, stamp_t bound);

// timing.c: queues what the unit's request calls for.
void worker_arm_request(worker_t *worker, unit_t *unit);

// trace.c: records a message as its receiver gets it.
void worker_trace(worker_t *worker, const event_t *event, const tutti_message_t *message);

// instant.c: the stamp of an event that is caused with no delay, along `route` or else by a timer.
// Fails, and gives never, if the instant has gone on too long.
stamp_t worker_next_microstep(worker_t *worker, unit_t *unit, const route_t *route);
// The stamp of a grant at the present time, or likewise never.
stamp_t worker_end_of_round(worker_t *worker, unit_t *unit);

// The stamp of an event that `delay` puts beyond the end: always never. Fails if it overflows.
stamp_t worker_beyond_end(worker_t *worker, unit_t *unit, tutti_time_t delay);

// The stamp of an event that the unit causes now, or never if it is not to be made.
static inline stamp_t worker_stamp(worker_t *worker, unit_t *unit, tutti_time_t delay,
                                   const route_t *route)
{
    if (delay > worker->end - worker->now.time)
        return worker_beyond_end(worker, unit, delay);
    if (delay == 0)
        return worker_next_microstep(worker, unit, route);
    return (stamp_t){worker->now.time + delay, 0};
}

// Fills in an event's place in the order, as the acting entity's next.
static inline void worker_address(event_t *event, unit_t *sender, uint32_t receiver, stamp_t stamp,
                                  uint64_t key)
{
    event->time = stamp.time;
    event->microstep = stamp.microstep;
    event->unit = receiver;
    event->key = key;
    event->source = (uint64_t)sender->context.rank << 32 | sender->context.self.entity;
    event->sequence = sender->context.actor->sequence++;
}

// Makes an event from the acting entity, in the queue or in an outbox. The caller sets its kind,
// change, target, tag and data before it makes another.
event_t *worker_emit(worker_t *worker, unit_t *sender, uint32_t receiver, stamp_t stamp,
                     uint64_t key, size_t size);

// Most events are small, stay with their worker, and lie after now and by the end. For those the
// services take a short way, which calls nothing and so saves no register. This gives such an event
// its room if the pool has it ready, or else NULL.
static inline event_t *worker_room_at_hand(worker_t *worker, tutti_time_t delay, size_t size)
{
    if ((uint64_t)delay - 1 >= (uint64_t)(worker->end - worker->now.time) ||
        size > POOL_FINE_BYTES - sizeof(event_t))
        return NULL;
    return pool_take_ready(&worker->queue.pool, sizeof(event_t) + size);
}

#endif
