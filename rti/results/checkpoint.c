#include "results/checkpoint.h"

#include "base/digest.h"
#include "base/file.h"
#include "results/folder.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/memory.h>
#include <unistd.h>

#define MAGIC "TUTTICKP"
#define SUFFIX ".checkpoint"

enum { MAGIC_BYTES = sizeof MAGIC - 1, DIGEST_BYTES = sizeof(digest_t) - 1, MOST_DIGITS = 18 };

void checkpoint_start(tutti_buffer_t *file)
{
    tutti_buffer_add(file, MAGIC, MAGIC_BYTES);
    pack_u32(file, CHECKPOINT_VERSION);
}

void checkpoint_seal(tutti_buffer_t *file)
{
    digest_t digest = digest_of(file->data, file->size);
    tutti_buffer_add(file, digest.hex, DIGEST_BYTES);
}

// The digest is tested before the version, so that a damaged version is not taken for a newer one.
bool checkpoint_parse(tutti_bytes_t file, checkpoint_t *checkpoint, problem_t *problem)
{
    const char *bytes = file.data;
    if (file.size < MAGIC_BYTES + DIGEST_BYTES)
        return problem_set(problem, STATUS_FAILED, "it is cut short");
    if (memcmp(bytes, MAGIC, MAGIC_BYTES) != 0)
        return problem_set(problem, STATUS_FAILED, "it does not start as a checkpoint does");
    size_t covered = file.size - DIGEST_BYTES;
    digest_t digest = digest_of(bytes, covered);
    if (memcmp(digest.hex, bytes + covered, DIGEST_BYTES) != 0)
        return problem_set(problem, STATUS_FAILED,
                           "its checksum is wrong, so it was cut short or altered");
    unpacker_t body = unpacker_of((tutti_bytes_t){bytes + MAGIC_BYTES, covered - MAGIC_BYTES});
    uint32_t version = unpack_u32(&body);
    if (version > CHECKPOINT_VERSION)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "it has format %u, and this Tutti reads up to %d; upgrade Tutti",
                           version, CHECKPOINT_VERSION);
    checkpoint->snapshots = unpack_bytes(&body);
    checkpoint->setup = unpack_bytes(&body);
    checkpoint->history = unpack_bytes(&body);
    checkpoint->results = unpack_bytes(&body);
    return (!body.failed && body.remaining == 0) ||
           problem_set(problem, STATUS_FAILED, "its sections do not add up");
}

char *checkpoint_path(const char *folder, uint64_t number)
{
    return tutti_format("%s/" CHECKPOINT_FOLDER "/%06" PRIu64 SUFFIX, folder, number);
}

bool checkpoint_write(const char *folder, uint64_t number, tutti_bytes_t file, problem_t *problem)
{
    char *path = checkpoint_path(folder, number);
    bool written = file_replace(path, file, true, problem);
    free(path);
    if (written && number == 1)
        file_sync_folder(folder);
    return written;
}

// The number in a name that is digits and then `suffix`; else 0.
static uint64_t number_of(const char *name, const char *suffix)
{
    size_t digits = strspn(name, "0123456789");
    if (digits > MOST_DIGITS || strcmp(name + digits, suffix) != 0)
        return 0;
    return strtoull(name, NULL, 10);
}

static DIR *open_listing(const char *folder)
{
    char *path = tutti_format("%s/" CHECKPOINT_FOLDER, folder);
    DIR *listing = opendir(path);
    free(path);
    return listing;
}

uint64_t checkpoint_latest(const char *folder, uint64_t below)
{
    DIR *listing = open_listing(folder);
    if (!listing)
        return 0;
    uint64_t latest = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        uint64_t number = number_of(entry->d_name, SUFFIX);
        if (number > latest && number < below)
            latest = number;
    }
    (void)closedir(listing);
    return latest;
}

void checkpoint_prune(const char *folder, uint64_t last, uint64_t count)
{
    DIR *listing = open_listing(folder);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        const char *name = entry->d_name;
        uint64_t number = number_of(name, SUFFIX);
        bool is_unwanted = number > 0 && (number > last || last - number >= count);
        bool is_half_written = *name == '.' && number_of(name + 1, SUFFIX ".part") > 0;
        if (is_unwanted || is_half_written)
            (void)unlinkat(dirfd(listing), name, 0);
    }
    (void)closedir(listing);
}
