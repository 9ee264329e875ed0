#include "engine/queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHUNK_ENTRIES = 91,
    LEAST_FRONT_ROOM = 256,
    LEAST_TO_SORT = 256,
    SORT_GROWTH = 64,
    MOVES_AN_ENTRY_PAYS_FOR = 8
};

// Its size is an odd number of cache lines, so that the starts of many chunks do not share sets.
typedef struct chunk {
    struct chunk *next, *unused;
    entry_t entries[CHUNK_ENTRIES];
} chunk_t;

// Moves the front to the start of room for `count` entries. A pop looks a little past the tail,
// for something to prefetch, so that much is always set.
static void make_front_room(queue_t *queue, size_t count)
{
    entries_t *room = &queue->front_room;
    size_t start = room->items ? (size_t)(queue->head - room->items) : 0;
    size_t live = room->items ? (size_t)(queue->tail - queue->head) : 0;
    size_t old_capacity = room->capacity;
    TUTTI_RESERVE(room, count + QUEUE_PREFETCH_ENTRIES);
    if (room->capacity > old_capacity)
        memset(room->items + old_capacity, 0, (room->capacity - old_capacity) * sizeof(entry_t));
    if (live > 0)
        memmove(room->items, room->items + start, live * sizeof(entry_t));
    queue->head = room->items;
    queue->tail = room->items + live;
    queue->brim = room->items + room->capacity - QUEUE_PREFETCH_ENTRIES;
}

static void make_room_for_one(queue_t *queue)
{
    if (queue->tail == queue->brim)
        make_front_room(queue, 2 * (size_t)(queue->tail - queue->head) + 1);
}

void queue_init(queue_t *queue)
{
    queue->horizon = TUTTI_NEVER;
    queue->most_to_sort = ENTRIES_MOST_TO_SPREAD;
    make_front_room(queue, LEAST_FRONT_ROOM);
}

void queue_free(queue_t *queue)
{
    free(queue->heap.items);
    free(queue->front_room.items);
    free(queue->scratch.items);
    free(queue->bins.items);
    pool_free(&queue->pool);
}

// ---- The wheel. A bucket's index rises with the times that it holds.

__attribute__((noinline)) static void add_chunk(queue_t *queue, bucket_t *bucket)
{
    chunk_t *chunk = pool_take(&queue->pool, sizeof *chunk);
    chunk->next = NULL;
    if (bucket->first) {
        ((chunk_t *)bucket->end - 1)->next = chunk;
    } else {
        size_t index = (size_t)(bucket - queue->buckets);
        queue->used_buckets[index / 64] |= UINT64_C(1) << index % 64;
        queue->used_words |= UINT64_C(1) << index / 64;
        bucket->first = chunk;
        bucket->earliest = TUTTI_NEVER;
    }
    bucket->end = chunk->entries;
    bucket->brim = chunk->entries + CHUNK_ENTRIES;
}

// Where a time goes whose highest difference from the base is in a given bit.
typedef struct level {
    uint16_t shift, first_bucket;
} level_t;

// clang-format off
#define LEVEL(n) {(n) * QUEUE_DIGIT_BITS, (n) << QUEUE_DIGIT_BITS}
// clang-format on
#define DIGIT(n) LEVEL(n), LEVEL(n), LEVEL(n), LEVEL(n), LEVEL(n), LEVEL(n)
static const level_t LEVEL_OF_BIT[] = {DIGIT(0), DIGIT(1), DIGIT(2), DIGIT(3), DIGIT(4), DIGIT(5),
                                       DIGIT(6), DIGIT(7), DIGIT(8), DIGIT(9), DIGIT(10)};
_Static_assert(TUTTI_COUNT(LEVEL_OF_BIT) == (QUEUE_BUCKETS >> QUEUE_DIGIT_BITS) * QUEUE_DIGIT_BITS,
               "DIGIT has an entry for each of a digit's bits");

static void put_in_wheel(queue_t *queue, const entry_t *entries, size_t count)
{
    uint64_t base = (uint64_t)queue->base;
    for (const entry_t *entry = entries; entry < entries + count; entry++) {
        tutti_time_t time = entry->time;
        const level_t *level = &LEVEL_OF_BIT[63 ^ __builtin_clzll(((uint64_t)time ^ base) | 1)];
        unsigned digit = (uint64_t)time >> level->shift & ((1U << QUEUE_DIGIT_BITS) - 1);
        bucket_t *bucket = &queue->buckets[level->first_bucket + digit];
        if (bucket->end == bucket->brim)
            add_chunk(queue, bucket);
        entry_t *place = bucket->end++;
        __builtin_prefetch(place + LINE_BYTES / sizeof *place, 1);
        bucket->earliest = time < bucket->earliest ? time : bucket->earliest;
        *place = *entry;
    }
}

event_t *queue_empty_tray(queue_t *queue, event_t *event)
{
    put_in_wheel(queue, queue->tray, queue->tray_count);
    queue->tray_count = 0;
    return event;
}

static size_t chunk_size(const bucket_t *bucket, const chunk_t *chunk)
{
    return chunk->next ? CHUNK_ENTRIES : (size_t)(bucket->end - chunk->entries);
}

static size_t first_bucket(const queue_t *queue)
{
    size_t word = (size_t)__builtin_ctzll(queue->used_words);
    return word * 64 + (size_t)__builtin_ctzll(queue->used_buckets[word]);
}

// The times in one bucket differ only in so many low bits.
static unsigned bucket_bits(size_t index)
{
    return (unsigned)(index >> QUEUE_DIGIT_BITS) * QUEUE_DIGIT_BITS;
}

// While the base stays before this, every event keeps its bucket.
static tutti_time_t start_of_wheel(const queue_t *queue)
{
    if (!queue->used_words)
        return TUTTI_NEVER;
    size_t index = first_bucket(queue);
    return queue->buckets[index].earliest >> bucket_bits(index) << bucket_bits(index);
}

// Takes a bucket out of the wheel, with its chunks.
static bucket_t remove_bucket(queue_t *queue, size_t index)
{
    bucket_t bucket = queue->buckets[index];
    queue->buckets[index] = (bucket_t){0};
    queue->used_buckets[index / 64] &= ~(UINT64_C(1) << index % 64);
    queue->used_words &= ~((uint64_t)!queue->used_buckets[index / 64] << index / 64);
    return bucket;
}

// Moves a removed bucket's entries to the scratch array, in the order of their coming.
static void gather_chunks(queue_t *queue, const bucket_t *bucket)
{
    entries_t *scratch = &queue->scratch;
    scratch->count = 0;
    for (chunk_t *chunk = bucket->first, *next; chunk; chunk = next) {
        size_t size = chunk_size(bucket, chunk);
        next = chunk->next;
        __builtin_prefetch(next);
        TUTTI_RESERVE(scratch, scratch->count + size);
        memcpy(scratch->items + scratch->count, chunk->entries, size * sizeof(entry_t));
        scratch->count += size;
        pool_give(&queue->pool, chunk, sizeof *chunk);
    }
}

// ---- The front. These find it empty.

static void sort_small_bucket(queue_t *queue, const bucket_t *bucket, unsigned bits)
{
    size_t count = chunk_size(bucket, bucket->first);
    queue->head = queue->front_room.items;
    queue->tail = queue->head + count;
    if (count == 1)
        *queue->head = bucket->first->entries[0];
    else
        entries_rank(bucket->first->entries, count, bits, queue->head);
    pool_give(&queue->pool, bucket->first, sizeof(chunk_t));
}

static bool sort_scratch(queue_t *queue, unsigned bits)
{
    entry_t *entries = queue->scratch.items;
    size_t count = queue->scratch.count;
    if (bits > 0 && count > queue->most_to_sort) {
        size_t more = queue->most_to_sort + queue->most_to_sort / SORT_GROWTH;
        queue->most_to_sort = more < ENTRIES_MOST_TO_SPREAD ? more : ENTRIES_MOST_TO_SPREAD;
        return false;
    }
    make_front_room(queue, count);
    if (bits == 0)
        entries_sort(memcpy(queue->head, entries, count * sizeof *entries), count, entries);
    else if (!entries_spread(entries, count, bits, TUTTI_RESERVE(&queue->bins, 4 * count),
                             queue->head))
        return false;
    queue->tail = queue->head + count;
    return true;
}

// Returns false if the bucket was dealt out to lower levels instead.
static bool take_bucket(queue_t *queue, size_t index)
{
    bucket_t bucket = remove_bucket(queue, index);
    queue->base = bucket.earliest;
    queue->present = bucket.earliest;
    if (chunk_size(&bucket, bucket.first) <= ENTRIES_MOST_TO_RANK) {
        sort_small_bucket(queue, &bucket, bucket_bits(index));
        return true;
    }
    gather_chunks(queue, &bucket);
    if (sort_scratch(queue, bucket_bits(index)))
        return true;
    put_in_wheel(queue, queue->scratch.items, queue->scratch.count);
    return false;
}

// Goes no further than `time`, since events from other workers may still come from then on.
static void refill_front(queue_t *queue, tutti_time_t time)
{
    queue_empty_tray(queue, NULL);
    while (queue->used_words) {
        size_t index = first_bucket(queue);
        if (queue->buckets[index].earliest > time || take_bucket(queue, index))
            break;
    }
    queue->horizon = start_of_wheel(queue);
#pragma GCC unroll 16
    for (size_t i = 0; i < QUEUE_PREFETCH_ENTRIES; i++)
        queue_prefetch(queue->head[i].event);
}

// Brings the horizon back to the present instant.
static void spill_front(queue_t *queue)
{
    entry_t *first = queue->tail;
    while (first > queue->head && first[-1].time > queue->present)
        first--;
    queue->base = queue->present;
    queue->horizon = queue->present + 1;
    put_in_wheel(queue, first, (size_t)(queue->tail - first));
    size_t half = (size_t)(queue->tail - first) / 2;
    if (half < queue->most_to_sort)
        queue->most_to_sort = half > LEAST_TO_SORT ? half : LEAST_TO_SORT;
    queue->tail = first;
}

// A stream with a timer now and then is better off in the front, so each entry that has come in
// order pays for moving a few.
static bool insert_on_credit(queue_t *queue, entry_t entry)
{
    size_t credit = MOVES_AN_ENTRY_PAYS_FOR * queue->come_in_order;
    size_t live = (size_t)(queue->tail - queue->head);
    queue->come_in_order = 0;
    if (credit < live && entry_before(entry, queue->tail[-1 - (ptrdiff_t)credit]))
        return false;
    make_room_for_one(queue);
    entry_t *place = entries_find_place(queue->head, queue->tail, entry);
    memmove(place + 1, place, (size_t)(queue->tail++ - place) * sizeof *place);
    *place = entry;
    return true;
}

__attribute__((noinline)) static event_t *insert_slowly(queue_t *queue, entry_t entry, bool far)
{
    assert(entry.time >= queue->present);
    if (!far) {
        make_room_for_one(queue);
        entry_insert(queue->head, queue->tail++, entry);
    } else if (insert_on_credit(queue, entry)) {
        return entry.event;
    } else if (entry.time == queue->present) {
        entries_push_heap(&queue->heap, entry);
    } else {
        spill_front(queue);
        put_in_wheel(queue, &entry, 1);
    }
    return entry.event;
}

event_t *queue_insert(queue_t *queue, event_t *event)
{
    entry_t entry = {event->time, event};
    entry_t *tail = queue->tail;
    bool far =
        tail - queue->head > QUEUE_NEAR_ENTRIES && entry_before(entry, tail[-QUEUE_NEAR_ENTRIES]);
    if (far || tail == queue->brim)
        return insert_slowly(queue, entry, far);
    queue->tail = tail + 1;
    entry_insert(queue->head, tail, entry);
    return event;
}

// NULL if all events are in the wheel.
static const entry_t *first_entry(const queue_t *queue)
{
    const entry_t *front = queue->head < queue->tail ? queue->head : NULL;
    if (queue->heap.count > 0 && (!front || entry_before(queue->heap.items[0], *front)))
        return queue->heap.items;
    return front;
}

event_t *queue_pop_slowly(queue_t *queue, stamp_t limit)
{
    if (queue->head == queue->tail && queue->heap.count == 0)
        refill_front(queue, limit.time);
    const entry_t *first = first_entry(queue);
    if (!first || !stamp_before(event_stamp(first->event), limit))
        return NULL;
    event_t *event = first->event;
    if (first == queue->head)
        queue->head++;
    else
        entries_pop_heap(&queue->heap);
    queue->present = event->time;
    return event;
}

stamp_t queue_next(queue_t *queue)
{
    const entry_t *first = first_entry(queue);
    if (first)
        return event_stamp(first->event);
    queue_empty_tray(queue, NULL);
    if (queue->used_words)
        return (stamp_t){queue->buckets[first_bucket(queue)].earliest, 0};
    return STAMP_NEVER;
}

static void visit_entries(const entry_t *entries, size_t count, queue_visitor_t *visit,
                          void *context)
{
    for (size_t i = 0; i < count; i++)
        visit(context, entries[i].event);
}

// A chunk's events lie anywhere, so all are fetched before the first is visited.
static void visit_chunk(const bucket_t *bucket, const chunk_t *chunk, queue_visitor_t *visit,
                        void *context)
{
    size_t count = chunk_size(bucket, chunk);
    for (size_t i = 0; i < count; i++)
        queue_prefetch(chunk->entries[i].event);
    visit_entries(chunk->entries, count, visit, context);
}

void queue_visit(const queue_t *queue, queue_visitor_t *visit, void *context)
{
    visit_entries(queue->tray, queue->tray_count, visit, context);
    visit_entries(queue->heap.items, queue->heap.count, visit, context);
    visit_entries(queue->head, (size_t)(queue->tail - queue->head), visit, context);
    for (const bucket_t *bucket = queue->buckets; bucket < queue->buckets + QUEUE_BUCKETS; bucket++)
        for (const chunk_t *chunk = bucket->first; chunk; chunk = chunk->next)
            visit_chunk(bucket, chunk, visit, context);
}
