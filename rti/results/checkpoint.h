// The files in checkpoints/. Each is "TUTTICKP", a 32-bit version, its sections (a 64-bit size and
// the bytes of each), and the digest of all that in hexadecimal. They are numbered from 1.
#ifndef RTI_RESULTS_CHECKPOINT_H
#define RTI_RESULTS_CHECKPOINT_H

#include "base/pack.h"
#include "base/problem.h"

enum { CHECKPOINT_VERSION = 1 };

// The sections, in their order in the file.
typedef struct checkpoint {
    tutti_bytes_t snapshots; // the engines'
    tutti_bytes_t setup;     // the scenario, plugins and cuts
    tutti_bytes_t history;
    tutti_bytes_t results;
} checkpoint_t;

// Starts a file in an empty buffer. Add each section with pack_bytes or pack_open, then seal it.
void checkpoint_start(tutti_buffer_t *file);
void checkpoint_seal(tutti_buffer_t *file);

// The sections point into the file. Damage is STATUS_FAILED, and a later version STATUS_BAD_INPUT.
bool checkpoint_parse(tutti_bytes_t file, checkpoint_t *checkpoint, problem_t *problem);

// `folder` is the results folder. The caller frees the path.
char *checkpoint_path(const char *folder, uint64_t number);

// Once this returns the file is whole, in place and synced.
bool checkpoint_write(const char *folder, uint64_t number, tutti_bytes_t file, problem_t *problem);

// The highest number below `below` that the folder holds, or 0.
uint64_t checkpoint_latest(const char *folder, uint64_t below);

// Removes all but the `count` numbers that end with `last`, and any file that was left half
// written.
void checkpoint_prune(const char *folder, uint64_t last, uint64_t count);

#endif
