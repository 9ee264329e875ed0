// The engine, as its own files see it.
#ifndef RTI_ENGINE_INTERNAL_H
#define RTI_ENGINE_INTERNAL_H

#include "engine/team.h"

#include <pthread.h>

struct engine {
    floor_plan_t plan;
    uint32_t *host_of_unit;
    uint32_t host;
    worker_t *workers[MAX_WORKERS];
    team_t *team;               // NULL with one worker
    pthread_mutex_t regrouping; // keeps glimpses off workers that are going away
    block_t *outboxes;          // one a host
    tutti_buffer_t records;
    tutti_buffer_t aligned; // room to copy an event from outside
    stamp_t reached;        // the furthest bound so far
    stamp_t failed_at;      // or never
    uint64_t windows;
};

// Returns true, or hands over the first failure of any worker.
bool engine_check(engine_t *engine, problem_t *problem);

// intake.c: checks and queues events that come from a snapshot, passing over those of other hosts.
bool engine_take_saved_events(engine_t *engine, tutti_bytes_t events);

#endif
