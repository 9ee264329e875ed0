// Allocation that does not return on failure: the process says "out of memory" and exits with 1.
//
// The kit is a static library of helpers that the runtime and plugins share. It is no part of the
// binary interface: each plugin carries its own copy.
#ifndef TUTTI_KIT_MEMORY_H
#define TUTTI_KIT_MEMORY_H

#include <stddef.h>

// These five never return NULL, and what they return goes back through free(). Only the first
// zeroes it. tutti_strndup copies exactly `length` bytes and adds a NUL; tutti_format is as printf.
__attribute__((returns_nonnull)) void *tutti_calloc(size_t count, size_t size);
__attribute__((returns_nonnull)) void *tutti_realloc(void *memory, size_t count, size_t size);
__attribute__((returns_nonnull)) char *tutti_strdup(const char *text);
__attribute__((returns_nonnull)) char *tutti_strndup(const char *text, size_t length);
__attribute__((returns_nonnull, format(printf, 1, 2))) char *tutti_format(const char *format, ...);

// Many allocations that are freed together. All zeros is an empty arena.
typedef struct tutti_arena {
    struct tutti_arena_block *blocks;
} tutti_arena_t;

// Zeroed. It lasts until tutti_arena_free, which leaves the arena empty and usable.
__attribute__((returns_nonnull)) void *tutti_arena_calloc(tutti_arena_t *arena, size_t count,
                                                          size_t size);
// NULL stays NULL.
char *tutti_arena_strdup(tutti_arena_t *arena, const char *text);
void tutti_arena_free(tutti_arena_t *arena);

#endif
