#include "engine/entry.h"

#include <assert.h>
#include <string.h>

enum { CROWDED_BIN = 32, RANK_LANES = 16, KEY_TIME_BITS = 10, KEY_INDEXES = 64 };

entry_t *entries_find_place(entry_t *first, entry_t *end, entry_t entry)
{
    while (first < end) {
        entry_t *middle = first + (end - first) / 2;
        if (entry_before(entry, *middle))
            end = middle;
        else
            first = middle + 1;
    }
    return first;
}

// For entries that are nearly in order.
static void finish_by_insertion(entry_t *entries, size_t count)
{
    for (entry_t *entry = entries + 1; entry < entries + count; entry++)
        if (entry->time <= entry[-1].time)
            entry_insert(entries, entry, *entry);
}

// Each entry goes to the place that the count of lower keys gives it. A key is the time's leading
// bits, and then the entry's index. With a constant number of lanes, the compiler makes the loops
// over them a few vector instructions.
__attribute__((always_inline)) static inline void
place_by_rank(const entry_t *entries, size_t count, unsigned bits, size_t lanes, entry_t *sorted)
{
    int16_t keys[ENTRIES_MOST_TO_RANK], ranks[ENTRIES_MOST_TO_RANK];
#pragma GCC unroll 48
    for (size_t lane = 0; lane < lanes; lane++)
        keys[lane] = ranks[lane] = 0;
    uint64_t scale = UINT64_C(2) << (63 - bits); // moves the bits that differ to the top
    for (size_t i = 0; i < count; i++) {
        uint64_t leading = (uint64_t)entries[i].time * scale >> (64 - KEY_TIME_BITS);
        keys[i] = (int16_t)((int)(leading * KEY_INDEXES + i) + INT16_MIN);
    }
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 48
        for (size_t lane = 0; lane < lanes; lane++)
            ranks[lane] = (int16_t)(ranks[lane] + (keys[i] < keys[lane]));
    for (size_t i = 0; i < count; i++)
        sorted[ranks[i]] = entries[i];
}

void entries_rank(const entry_t *entries, size_t count, unsigned bits, entry_t *sorted)
{
    if (count <= RANK_LANES)
        place_by_rank(entries, count, bits, RANK_LANES, sorted);
    else if (count <= ENTRIES_MOST_TO_RANK - RANK_LANES)
        place_by_rank(entries, count, bits, ENTRIES_MOST_TO_RANK - RANK_LANES, sorted);
    else
        place_by_rank(entries, count, bits, ENTRIES_MOST_TO_RANK, sorted);
    finish_by_insertion(sorted, count);
}

// Turns the size of each bin into its start, and returns whether none was crowded. The sum of 4
// bins at a time rides on one product.
static bool sum_bins(uint16_t *bins, size_t count)
{
    const uint64_t each_lane = UINT64_C(0x0001000100010001);
    uint64_t total = 0;
    uint64_t any_size = 0;
    for (size_t bin = 0; bin < count; bin += 4) {
        uint64_t sizes;
        memcpy(&sizes, bins + bin, sizeof sizes);
        uint64_t ends = (sizes + total) * each_lane;
        uint64_t starts = ends - sizes;
        memcpy(bins + bin, &starts, sizeof starts);
        total = ends >> 48;
        any_size |= sizes;
    }
    return (any_size & ~((CROWDED_BIN - 1) * each_lane)) == 0;
}

// A counting sort by the leading bits leaves little for insertion to do.
bool entries_spread(const entry_t *entries, size_t count, unsigned bits, uint16_t *bins,
                    entry_t *sorted)
{
    assert(count >= 2 && count <= ENTRIES_MOST_TO_SPREAD && bits >= 2);
    unsigned bin_bits = 65 - (unsigned)__builtin_clzll(count - 1);
    unsigned shift = bits > bin_bits ? bits - bin_bits : 0;
    size_t mask = ((size_t)1 << (bits - shift)) - 1;
    memset(bins, 0, (mask + 1) * sizeof *bins);
    for (const entry_t *entry = entries; entry < entries + count; entry++)
        bins[(size_t)entry->time >> shift & mask]++;
    if (!sum_bins(bins, mask + 1))
        return false;
    for (const entry_t *entry = entries; entry < entries + count; entry++)
        sorted[bins[(size_t)entry->time >> shift & mask]++] = *entry;
    finish_by_insertion(sorted, count);
    return true;
}

static size_t end_of_run(const entry_t *entries, size_t start, size_t count)
{
    size_t end = start < count ? start + 1 : count;
    while (end < count && !entry_before(entries[end], entries[end - 1]))
        end++;
    return end;
}

static void merge_runs(const entry_t *from, size_t start, size_t middle, size_t end, entry_t *to)
{
    size_t left = start;
    size_t right = middle;
    for (size_t i = start; i < end; i++) {
        bool take_right = left == middle || (right < end && entry_before(from[right], from[left]));
        to[i] = take_right ? from[right++] : from[left++];
    }
}

void entries_sort(entry_t *entries, size_t count, entry_t *scratch)
{
    entry_t *from = entries;
    entry_t *to = scratch;
    while (end_of_run(from, 0, count) < count) {
        for (size_t start = 0; start < count;) {
            size_t middle = end_of_run(from, start, count);
            size_t end = end_of_run(from, middle, count);
            merge_runs(from, start, middle, end, to);
            start = end;
        }
        entry_t *merged = to;
        to = from;
        from = merged;
    }
    if (from != entries)
        memcpy(entries, from, count * sizeof *entries);
}

void entries_push_heap(entries_t *heap, entry_t entry)
{
    size_t at = heap->count++;
    TUTTI_RESERVE(heap, heap->count);
    for (; at > 0 && entry_before(entry, heap->items[(at - 1) / 2]); at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = entry;
}

void entries_pop_heap(entries_t *heap)
{
    entry_t *items = heap->items;
    entry_t moved = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
        if (child + 1 < heap->count && entry_before(items[child + 1], items[child]))
            child++;
        if (!entry_before(items[child], moved))
            break;
        items[at] = items[child];
        at = child;
    }
    items[at] = moved;
}
