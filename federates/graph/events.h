// What the parts of the model must share out among themselves: timer tags and random streams.
#ifndef GRAPH_EVENTS_H
#define GRAPH_EVENTS_H

#include <tutti/graph_generator.h>

// A timer's key is pair_key(the node concerned, the other node or 0). Checkpoints hold the tags, so
// none may change its number.
enum {
    EVENT_PACKET,
    EVENT_LINK_UP,
    EVENT_LINK_DOWN,
    EVENT_READING,
    EVENT_ARRIVAL,
    EVENT_DEATH,
    EVENT_LINK_CHURN,
    EVENT_SNAPSHOT,
    EVENT_PROTOCOL, // and above: the protocol's own
};

// With a stream for each purpose, another NIC or sensor leaves the graph's history as it was.
enum {
    STREAM_GENERATOR = 1,
    STREAM_REPAIRS,
    STREAM_FACTORY,
    STREAM_SENSORS,
    STREAM_PACKETS,
    STREAM_DETECTION,
};

enum { NODE_ID_BITS = 32 };

static inline uint64_t pair_key(tutti_node_t node, tutti_node_t other)
{
    return (uint64_t)node << NODE_ID_BITS | other;
}

static inline tutti_node_t key_node(uint64_t key)
{
    return (tutti_node_t)(key >> NODE_ID_BITS);
}

static inline tutti_node_t key_other(uint64_t key)
{
    return (tutti_node_t)key;
}

// TUTTI_NEVER if the sum does not fit.
static inline tutti_time_t time_after(tutti_time_t time, tutti_time_t delay)
{
    return delay < TUTTI_NEVER - time ? time + delay : TUTTI_NEVER;
}

static inline tutti_time_t later_of(tutti_time_t a, tutti_time_t b)
{
    return a > b ? a : b;
}

// Sets a timer for `time`, unless that is never.
static inline void schedule_at(tutti_t *self, tutti_time_t time, uint32_t tag, uint64_t key)
{
    if (time != TUTTI_NEVER)
        tutti_schedule(self, self->entity, time - self->now, tag, key, NULL, 0);
}

#endif
