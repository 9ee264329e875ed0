// Little-endian binary fields, for all that is stored or sent and is not text.
#ifndef RTI_BASE_PACK_H
#define RTI_BASE_PACK_H

#include <string.h>
#include <tutti/description.h>
#include <tutti/kit/buffer.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && sizeof(void *) == 8,
               "Tutti needs a 64-bit little-endian machine");

void pack_u32(tutti_buffer_t *buffer, uint32_t value);
void pack_u64(tutti_buffer_t *buffer, uint64_t value);
void pack_real(tutti_buffer_t *buffer, double value);
// A 64-bit length, then the bytes.
void pack_bytes(tutti_buffer_t *buffer, const void *data, size_t size);
// As bytes, with the NUL.
void pack_text(tutti_buffer_t *buffer, const char *text);
// All that is added between these two calls reads back through unpack_bytes.
size_t pack_open(tutti_buffer_t *buffer);
void pack_close(tutti_buffer_t *buffer, size_t opened);

// Reading past the end gives zeros or nothing and sets `failed`, so one test at the end will do.
typedef struct unpacker {
    const char *at;
    size_t remaining;
    bool failed;
} unpacker_t;

unpacker_t unpacker_of(tutti_bytes_t bytes);
uint32_t unpack_u32(unpacker_t *unpacker);
uint64_t unpack_u64(unpacker_t *unpacker);
double unpack_real(unpacker_t *unpacker);
// These two point into the input.
tutti_bytes_t unpack_bytes(unpacker_t *unpacker);
const char *unpack_text(unpacker_t *unpacker);

// The next bytes, where they lie; or NULL.
static inline const char *unpack_take(unpacker_t *unpacker, size_t size)
{
    if (size > unpacker->remaining) {
        unpacker->failed = true;
        unpacker->remaining = 0;
        return NULL;
    }
    const char *taken = unpacker->at;
    unpacker->at += size;
    unpacker->remaining -= size;
    return taken;
}

static inline void unpack_raw(unpacker_t *unpacker, void *data, size_t size)
{
    if (size == 0)
        return;
    const char *taken = unpack_take(unpacker, size);
    if (taken)
        memcpy(data, taken, size);
    else
        memset(data, 0, size);
}

static inline tutti_bytes_t bytes_of(const tutti_buffer_t *buffer)
{
    return (tutti_bytes_t){buffer->data, buffer->size};
}

#endif
