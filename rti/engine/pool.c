#include "engine/pool.h"

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <tutti/kit/memory.h>

enum {
    BATCH_BYTES = 4096,
    SMALL_SLAB_BYTES = 128 << 10,
    HUGE_PAGE_BYTES = 2 << 20,
    LARGE_SLAB_BYTES = 8 << 20,
};

struct pool_slab {
    void *memory;
};

static size_t class_bytes(size_t class)
{
    size_t fine_classes = POOL_FINE_BYTES / POOL_GRAIN_BYTES;
    if (class <= fine_classes)
        return class * POOL_GRAIN_BYTES;
    return (size_t)POOL_FINE_BYTES << (class - fine_classes);
}

// Events are touched in no order, so a large pool asks for huge pages to spare the TLB.
static void add_slab(pool_t *pool, size_t least_bytes)
{
    bool small = pool->slabs.count < POOL_SMALL_SLABS && least_bytes <= SMALL_SLAB_BYTES;
    size_t size = small ? SMALL_SLAB_BYTES : LARGE_SLAB_BYTES;
    size_t alignment = small ? LINE_BYTES : HUGE_PAGE_BYTES;
    assert(least_bytes <= size);
    char *memory = tutti_realloc(NULL, size + alignment, 1);
    TUTTI_APPEND(&pool->slabs)->memory = memory;
    pool->fresh = memory + -(uintptr_t)memory % alignment;
    pool->fresh_bytes = size;
    if (!small)
        (void)madvise(pool->fresh, size, MADV_HUGEPAGE);
}

void *pool_stock(pool_t *pool, size_t class)
{
    size_t size = class_bytes(class);
    size_t count = (BATCH_BYTES + size - 1) / size;
    size_t batch = (count * size + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES;
    if (pool->fresh_bytes < batch)
        add_slab(pool, batch);
    char *first = pool->fresh;
    pool->fresh += batch;
    pool->fresh_bytes -= batch;
    pool->made_bytes += batch;

    shelf_t *shelf = &pool->shelves[class];
    shelf->made += count;
    shelf->bottom =
        tutti_array_reserve(shelf->bottom, &shelf->capacity, shelf->made, sizeof(void *));
    shelf->top = shelf->bottom;
    while (--count > 0)
        *shelf->top++ = first + count * size;
    return first;
}

void pool_free(pool_t *pool)
{
    for (size_t i = 0; i < pool->slabs.count; i++)
        free(pool->slabs.items[i].memory);
    for (size_t class = 0; class < POOL_CLASSES; class ++)
        free(pool->shelves[class].bottom);
    free(pool->slabs.items);
    *pool = (pool_t){0};
}
