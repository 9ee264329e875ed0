// One thread's memory for events: a stack of free items for each size. What was freed last is used
// first, while it is still in the cache; and taking an item that has gone cold does not read it.
// All zeros is an empty pool.
#ifndef RTI_ENGINE_POOL_H
#define RTI_ENGINE_POOL_H

#include <stdbool.h>
#include <tutti/kit/array.h>

enum { LINE_BYTES = 64 }; // of the cache

// Sizes go up by the grain as far as POOL_FINE_BYTES, and then by doubling.
enum { POOL_GRAIN_BYTES = 16, POOL_FINE_BYTES = 2048, POOL_CLASSES = 140 };

enum { POOL_SMALL_SLABS = 8 }; // a megabyte

typedef struct shelf {
    void **top, **bottom;
    size_t made, capacity; // there is room for all that were made
} shelf_t;

typedef struct pool {
    shelf_t shelves[POOL_CLASSES];
    TUTTI_ARRAY(struct pool_slab) slabs;
    char *fresh;
    size_t fresh_bytes;
    size_t made_bytes; // of all items, in use or not
} pool_t;

static inline size_t pool_class(size_t size)
{
    if (__builtin_expect(size <= POOL_FINE_BYTES, 1))
        return (size + POOL_GRAIN_BYTES - 1) / POOL_GRAIN_BYTES;
    size_t doublings = 64 - (size_t)__builtin_clzll((size - 1) / POOL_FINE_BYTES);
    return POOL_FINE_BYTES / POOL_GRAIN_BYTES + doublings;
}

static inline bool pool_outgrew_cache(const pool_t *pool)
{
    return pool->slabs.count > POOL_SMALL_SLABS;
}

// Returns one new item of the class, and puts more on its shelf.
__attribute__((cold, returns_nonnull)) void *pool_stock(pool_t *pool, size_t class);

// NULL if none of this size is free.
static inline void *pool_take_ready(pool_t *pool, size_t size)
{
    shelf_t *shelf = &pool->shelves[pool_class(size)];
    return shelf->top == shelf->bottom ? NULL : *--shelf->top;
}

// Up to 2 MB.
static inline void *pool_take(pool_t *pool, size_t size)
{
    void *item = pool_take_ready(pool, size);
    return item ? item : pool_stock(pool, pool_class(size));
}

// Starts to fetch an item of this size that will be taken soon, if they are taken in a row.
__attribute__((always_inline)) static inline void pool_look_ahead(const pool_t *pool, size_t size)
{
    enum { ITEMS_AHEAD = 8 };
    const shelf_t *shelf = &pool->shelves[pool_class(size)];
    if (shelf->top - shelf->bottom > ITEMS_AHEAD)
        __builtin_prefetch(shelf->top[-ITEMS_AHEAD], 1);
}

static inline void pool_give(pool_t *pool, void *memory, size_t size)
{
    *pool->shelves[pool_class(size)].top++ = memory;
}

// Frees all that was ever taken.
void pool_free(pool_t *pool);

#endif
