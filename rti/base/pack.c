#include "base/pack.h"

#include <string.h>

void pack_u32(tutti_buffer_t *buffer, uint32_t value)
{
    tutti_buffer_add(buffer, &value, sizeof value);
}

void pack_u64(tutti_buffer_t *buffer, uint64_t value)
{
    tutti_buffer_add(buffer, &value, sizeof value);
}

void pack_real(tutti_buffer_t *buffer, double value)
{
    tutti_buffer_add(buffer, &value, sizeof value);
}

void pack_bytes(tutti_buffer_t *buffer, const void *data, size_t size)
{
    pack_u64(buffer, size);
    tutti_buffer_add(buffer, data, size);
}

void pack_text(tutti_buffer_t *buffer, const char *text)
{
    pack_bytes(buffer, text, strlen(text) + 1);
}

size_t pack_open(tutti_buffer_t *buffer)
{
    pack_u64(buffer, 0);
    return buffer->size;
}

void pack_close(tutti_buffer_t *buffer, size_t opened)
{
    uint64_t size = buffer->size - opened;
    memcpy(buffer->data + opened - sizeof size, &size, sizeof size);
}

unpacker_t unpacker_of(tutti_bytes_t bytes)
{
    return (unpacker_t){.at = bytes.data ? bytes.data : "", .remaining = bytes.size};
}

uint32_t unpack_u32(unpacker_t *unpacker)
{
    uint32_t value;
    unpack_raw(unpacker, &value, sizeof value);
    return value;
}

uint64_t unpack_u64(unpacker_t *unpacker)
{
    uint64_t value;
    unpack_raw(unpacker, &value, sizeof value);
    return value;
}

double unpack_real(unpacker_t *unpacker)
{
    double value;
    unpack_raw(unpacker, &value, sizeof value);
    return value;
}

tutti_bytes_t unpack_bytes(unpacker_t *unpacker)
{
    size_t size = unpack_u64(unpacker);
    const char *taken = unpack_take(unpacker, size);
    return taken ? (tutti_bytes_t){taken, size} : (tutti_bytes_t){"", 0};
}

const char *unpack_text(unpacker_t *unpacker)
{
    tutti_bytes_t bytes = unpack_bytes(unpacker);
    const char *text = bytes.data;
    if (bytes.size > 0 && text[bytes.size - 1] == '\0')
        return text;
    unpacker->failed = true;
    return "";
}
