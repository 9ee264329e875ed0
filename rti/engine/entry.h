// What the queue moves about in place of an event, and the ways in which it orders them.
#ifndef RTI_ENGINE_ENTRY_H
#define RTI_ENGINE_ENTRY_H

#include "engine/event.h"

#include <tutti/kit/array.h>

typedef struct entry {
    tutti_time_t time;
    event_t *event;
} entry_t;

typedef TUTTI_ARRAY(entry_t) entries_t;

// Touches the events only on a tie.
static inline bool entry_before(entry_t a, entry_t b)
{
    return a.time != b.time ? a.time < b.time : event_before(a.event, b.event);
}

// Adds to the sorted entries from `first` up to `end`, where there must be room for one more.
static inline void entry_insert(const entry_t *first, entry_t *end, entry_t entry)
{
    for (; end > first && entry_before(entry, end[-1]); end--)
        *end = end[-1];
    *end = entry;
}

// Where an entry belongs among sorted ones, by bisection.
entry_t *entries_find_place(entry_t *first, entry_t *end, entry_t entry);

enum { ENTRIES_MOST_TO_RANK = 48, ENTRIES_MOST_TO_SPREAD = 1 << 15 };

// These two sort into `sorted`, given that the times differ only in their last `bits` bits. Both
// hardly branch, since a branch on random times is mispredicted half the time.
void entries_rank(const entry_t *entries, size_t count, unsigned bits, entry_t *sorted);
// It takes linear time, and returns false if the times are too bunched for that. `bins` is room for
// four times `count` numbers.
bool entries_spread(const entry_t *entries, size_t count, unsigned bits, uint16_t *bins,
                    entry_t *sorted);

// Sorts in O(n log n), and in linear time if the entries are few runs in order.
void entries_sort(entry_t *entries, size_t count, entry_t *scratch);

// A binary heap, with the first entry at index 0.
void entries_push_heap(entries_t *heap, entry_t entry);
void entries_pop_heap(entries_t *heap);

#endif
