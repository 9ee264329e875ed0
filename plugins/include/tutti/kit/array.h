// A growable array of any type. All zeros is an empty array; free(array.items) ends it.
//
//     TUTTI_ARRAY(link_t) links = {0};
//     *TUTTI_APPEND(&links) = link;
//
// The macros evaluate `array` more than once, and may move the items.
#ifndef TUTTI_KIT_ARRAY_H
#define TUTTI_KIT_ARRAY_H

#include <stddef.h>

// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses
#define TUTTI_ARRAY(type)                                                                          \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
// NOLINTEND(bugprone-macro-parentheses)

// Makes room for `wanted` items in all.
#define TUTTI_RESERVE(array, wanted)                                                               \
    ((array)->items =                                                                              \
         tutti_array_reserve((array)->items, &(array)->capacity, wanted, sizeof *(array)->items))

// Adds one item, not yet set, and gives its address.
#define TUTTI_APPEND(array)                                                                        \
    (TUTTI_RESERVE(array, (array)->count + 1), &(array)->items[(array)->count++])

// The length of a fixed C array.
#define TUTTI_COUNT(fixed) (sizeof(fixed) / sizeof *(fixed))

// These two serve the macros. They return the items, which may have moved.
__attribute__((returns_nonnull)) void *tutti_array_grow(void *items, size_t *capacity,
                                                        size_t wanted, size_t item_size);

__attribute__((returns_nonnull)) static inline void *
tutti_array_reserve(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    if (items && wanted <= *capacity)
        return items;
    return tutti_array_grow(items, capacity, wanted, item_size);
}

#endif
