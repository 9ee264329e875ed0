// Runs the units that are placed on one host. All calls come from one thread, except where noted.
// Between calls no callback is running, and the state is a consistent cut. After a failure, only
// engine_destroy may follow.
#ifndef RTI_ENGINE_ENGINE_H
#define RTI_ENGINE_ENGINE_H

#include "engine/federation.h"
#include "engine/record.h"

enum { MAX_WORKERS = 256 };

typedef struct engine engine_t;

typedef struct engine_options {
    const uint32_t *host_of_unit; // NULL if all units are here
    uint32_t host, host_count;
    bool trace;
} engine_options_t;

// Events on their way to another host, in the form that engine_accept takes.
typedef struct block {
    tutti_buffer_t events;
    stamp_t earliest;
} block_t;

// Calls `create` on each local unit of a sealed federation. It starts with one worker.
bool engine_create(federation_t *federation, const engine_options_t *options, engine_t **engine,
                   problem_t *problem);
void engine_destroy(engine_t *engine);

// Either starts the units, or restores them from the snapshots of all hosts laid end to end,
// whatever the placement was then.
bool engine_start(engine_t *engine, problem_t *problem);
bool engine_restore(engine_t *engine, tutti_bytes_t snapshots, problem_t *problem);

// Spreads the local units over workers, at any time between calls. The calling thread is worker 0.
void engine_regroup(engine_t *engine, const uint32_t *worker_of_unit, uint32_t worker_count);

// Runs the events before `bound`. Returns early if asked to yield, or when some megabytes of blocks
// or records wait to be taken; so call it again while engine_next is before the bound.
bool engine_advance(engine_t *engine, stamp_t bound, problem_t *problem);

// Makes the current or next engine_advance return soon. Safe on any thread and in a signal handler.
void engine_yield(engine_t *engine);

// No event here is earlier. Events beyond the scenario's end are not kept, so the run is over when
// this is never on all hosts and no block is in transit. After a failure it stays at the event that
// failed.
stamp_t engine_next(engine_t *engine);

// What is waiting for another host. The caller takes it by setting its size to 0.
block_t *engine_outbox(engine_t *engine, uint32_t host);

// Checks a block from another host and queues its events. A stamp before `earliest`, or before the
// last bound, is an error that names the sender.
bool engine_accept(engine_t *engine, uint32_t from_host, tutti_bytes_t events, stamp_t earliest,
                   problem_t *problem);

// The records made so far. The caller takes them by setting the size to 0.
tutti_buffer_t *engine_records(engine_t *engine);

// Appends a snapshot of the local units and their events. Take the records and deliver all blocks
// first. The run can go on afterwards.
bool engine_save(engine_t *engine, tutti_buffer_t *snapshot, problem_t *problem);

// Samples up to `time`, which is the end or the floor of an interrupted run, and makes each unit's
// final record.
bool engine_finish(engine_t *engine, tutti_time_t time, problem_t *problem);

// NULL for a unit of another host. Busy seconds count only in the final record.
const tally_t *engine_tally(const engine_t *engine, uint32_t unit);

// The most memory that pending events have taken since the last regrouping, which copies them.
size_t engine_queue_bytes(const engine_t *engine);

// The sum of the local units' events.
uint64_t engine_events(const engine_t *engine);

// The grants so far: of workers, or calls of engine_advance if there is one worker.
uint64_t engine_windows(const engine_t *engine);

#define NO_UNIT UINT32_MAX

// What a worker is doing. If all of it stays the same, that unit is stuck in a callback.
typedef struct glimpse {
    uint32_t unit; // NO_UNIT between callbacks
    tutti_time_t time;
    uint64_t calls;
} glimpse_t;

// Safe on any thread. Fills one glimpse a worker, up to `most`, and returns how many.
uint32_t engine_glimpse(engine_t *engine, glimpse_t *glimpses, uint32_t most);

// Adds `seconds` to the busy time of each unit that is running now, and returns how many are. Safe
// on any thread.
uint32_t engine_charge(engine_t *engine, double seconds);

// What a thread does in those callbacks that an engine's glimpses miss, such as `prepare`.
typedef struct errand {
    _Atomic(const char *) federate; // NULL outside them
    _Atomic(const char *) callback;
    _Atomic(uint64_t) calls;
} errand_t;

// The calling thread's. Other threads may read it for as long as this one lives.
const errand_t *engine_errand(void);

// The name of the federate whose callback this thread is in, and its time; else NULL. Safe in a
// signal handler.
const char *engine_culprit(tutti_time_t *time);

#endif
