// What a scenario is made from: its text, its settings and its input files.
#ifndef RTI_SCENARIO_SOURCE_H
#define RTI_SCENARIO_SOURCE_H

#include "scenario/json.h"
#include "scenario/scenario.h"

#include <tutti/kit/map.h>

// Takes every byte, so that the comments of a scenario that is not Unicode do no harm.
#define SCENARIO_CODE_PAGE "ISO-8859-1"

typedef struct input {
    const char *path; // as opened
    tutti_buffer_t contents;
} input_t;

typedef struct scenario_source {
    tutti_arena_t arena; // owns the tree, the specs and the configs
    const char *file;
    tutti_buffer_t text; // UTF-8
    TUTTI_ARRAY(const char *) settings;
    bool on_disk;              // false if it was unpacked
    tutti_names_t input_names; // as the scenario writes them
    TUTTI_ARRAY(input_t) inputs;
    json_t *root;
    json_t **federates; // as the scenario's
} source_t;

// Each fills a zeroed source, as far as `root` with the settings applied.
bool source_read(source_t *source, const char *path, const char *const *settings,
                 size_t setting_count, problem_t *problem);
bool source_parse(source_t *source, const char *name, const char *text, problem_t *problem);
bool source_unpack(source_t *source, tutti_bytes_t packed, problem_t *problem);
void source_pack(const source_t *source, tutti_buffer_t *packed);
digest_t source_digest(const source_t *source);
void source_free(source_t *source);

// Where the path that `value` holds leads. It counts from the scenario's folder; one that comes
// from a setting and leads nowhere from there counts from the working folder.
const char *source_locate(source_t *source, const json_t *value);

// The file that `value` names, read once however often it is named.
bool source_input(source_t *source, json_t *value, tutti_file_t *file, problem_t *problem);

// Gives the object a member that counts as not given, from a fallback's text; or returns NULL.
json_t *source_add_default(source_t *source, json_t *object, const char *key, const char *fallback,
                           problem_t *problem);

#endif
