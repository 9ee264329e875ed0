// The event queue. It needs no tuning to a model's delays.
//
// The events before the horizon stand sorted in the front. All later ones lie unsorted in a wheel
// of buckets, placed by the highest 6-bit digit in which their time differs from `base`. When the
// front is used up, the first bucket is sorted into it or, if that is too full, dealt out to lower
// levels. An event only ever moves down, so it costs O(1).
//
// A new event before the horizon is inserted from the back of the front, so a small queue or a
// stream never touches the wheel. If many belong far from the back, the front is spilt into the
// wheel; those for the present instant wait in a heap.
#ifndef RTI_ENGINE_QUEUE_H
#define RTI_ENGINE_QUEUE_H

#include "engine/entry.h"
#include "engine/pool.h"

enum {
    QUEUE_DIGIT_BITS = 6,
    QUEUE_BUCKETS = (63 / QUEUE_DIGIT_BITS + 1) << QUEUE_DIGIT_BITS,
    QUEUE_NEAR_ENTRIES = 24, // the most that an insertion moves
    QUEUE_TRAY_ENTRIES = 128,
    QUEUE_PREFETCH_ENTRIES = 12,
};

typedef struct bucket {
    entry_t *end, *brim; // of its last chunk's entries, and of the room for them
    tutti_time_t earliest;
    struct chunk *first;
} bucket_t;

typedef struct queue {
    entry_t *head, *tail, *brim; // the front, and the end of the room for it
    tutti_time_t horizon;
    tutti_time_t base;
    tutti_time_t present; // no event, now or later, is before this
    size_t come_in_order; // since the last that belonged far from the back
    size_t tray_count;
    entries_t heap;
    entries_t front_room, scratch;
    TUTTI_ARRAY(uint16_t) bins;
    size_t most_to_sort; // shrinks when sorted fronts get spilt
    uint64_t used_words; // a bit for each word of `used_buckets` that is not 0
    uint64_t used_buckets[QUEUE_BUCKETS / 64];
    pool_t pool; // for events too
    // Events on their way to the wheel. Finding a bucket must wait for the event's time, and so for
    // the random numbers behind it; done later and in bulk, it holds nothing up.
    entry_t tray[QUEUE_TRAY_ENTRIES];
    bucket_t buckets[QUEUE_BUCKETS];
} queue_t;

// The queue must be all zeros.
void queue_init(queue_t *queue);
// Frees the events too.
void queue_free(queue_t *queue);

// No event is earlier. The time is exact; so is the microstep, once a pop has reached that time.
stamp_t queue_next(queue_t *queue);

typedef void queue_visitor_t(void *context, const event_t *event);
// Calls `visit` on every event, in no particular order.
void queue_visit(const queue_t *queue, queue_visitor_t *visit, void *context);

// The rarer cases of the functions below.
event_t *queue_empty_tray(queue_t *queue, event_t *event);
event_t *queue_insert(queue_t *queue, event_t *event);
event_t *queue_pop_slowly(queue_t *queue, stamp_t limit);

// The event comes from the queue's pool and has its header set. Its time is not before that of the
// last event popped, nor before the limit of a pop that found nothing. Returns the event, so that a
// caller can end in this call and save no register.
__attribute__((always_inline)) static inline event_t *queue_push(queue_t *queue, event_t *event)
{
    entry_t entry = {event->time, event};
    if (entry.time >= queue->horizon) {
        queue->tray[queue->tray_count++] = entry;
        return queue->tray_count == QUEUE_TRAY_ENTRIES ? queue_empty_tray(queue, event) : event;
    }
    entry_t *tail = queue->tail;
    if (tail == queue->brim || (tail > queue->head && !entry_before(tail[-1], entry)))
        return queue_insert(queue, event);
    *tail = entry;
    queue->tail = tail + 1;
    queue->come_in_order++;
    return event;
}

// An event that will be popped so many pops from now, or NULL if that is not known.
static inline const event_t *queue_peek(const queue_t *queue, ptrdiff_t pops)
{
    return queue->tail - queue->head > pops ? queue->head[pops].event : NULL;
}

// Whether more than so many events wait at the time of the last that was popped.
static inline bool queue_is_crowded(const queue_t *queue, size_t most)
{
    if (queue->heap.count > most)
        return true;
    const event_t *beyond = queue_peek(queue, (ptrdiff_t)(most - queue->heap.count));
    return beyond && beyond->time == queue->present;
}

// Most events do not start a cache line, and reach into a second.
__attribute__((always_inline)) static inline void queue_prefetch(const event_t *event)
{
    __builtin_prefetch(event);
    __builtin_prefetch((const void *)((uintptr_t)event + LINE_BYTES - 1));
}

// Takes the first event if it is before `limit`. The caller gives it back to the pool.
static inline event_t *queue_pop(queue_t *queue, stamp_t limit)
{
    entry_t *head = queue->head;
    if (head == queue->tail || queue->heap.count > 0 || head->time >= limit.time)
        return queue_pop_slowly(queue, limit);
    queue_prefetch(head[QUEUE_PREFETCH_ENTRIES].event);
    queue->head++;
    queue->present = head->time;
    return head->event;
}

#endif
