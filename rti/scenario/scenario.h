// A scenario, checked as far as it can be without its plugins. It owns all that it points to.
#ifndef RTI_SCENARIO_SCENARIO_H
#define RTI_SCENARIO_SCENARIO_H

#include "base/digest.h"
#include "base/problem.h"

#include <tutti/description.h>
#include <tutti/kit/buffer.h>

enum { PARTS_AUTO = 0, MAX_PARTS = 256, MAX_NAME_BYTES = 64, MAX_ROWS = 5000000 };

typedef enum partitioner { PARTITIONER_ANNEAL, PARTITIONER_METIS } partitioner_t;

// Seconds for an event, for each end of a remote event, and for a part's synchronisation.
typedef struct costs {
    double event, remote, sync;
} costs_t;

// An outside program in the role of a federate.
typedef struct program_spec {
    const char *const *command;    // ends with NULL; NULL if the program joins by itself
    const tutti_port_t *ports;     // ends with {0}; field i lies at offset 16 * i
    const tutti_metric_t *metrics; // ends with {0}
    const char *config;            // JSON text, passed on unchecked
} program_spec_t;

typedef struct federate_spec {
    const char *name;
    const char *plugin;            // a name, never a path; NULL for a program
    const program_spec_t *program; // NULL for a plugin
    const char *host;              // NULL if the scenario names none
    uint32_t parts;
    partitioner_t partitioner;
    const costs_t *costs; // NULL unless given
    place_t place, plugin_place, parts_place;
} federate_spec_t;

typedef struct endpoint {
    uint32_t federate; // an index into the scenario's federates
    const char *port;
    place_t place;
} endpoint_t;

// "rename": {SENDER'S FIELD: RECEIVER'S FIELD}
typedef struct rename_spec {
    const char *from, *to;
    place_t place;
} rename_spec_t;

// "filter": {SENDER'S FIELD: {"min": A, "max": B}}, both ends included. They stay text until the
// field's type is known, and are NULL where left out.
typedef struct filter_spec {
    const char *field;
    const char *min, *max;
    place_t place;
} filter_spec_t;

typedef struct connection_spec {
    endpoint_t from, to;
    tutti_time_t delay;
    const rename_spec_t *renames;
    size_t rename_count;
    const filter_spec_t *filters;
    size_t filter_count;
    place_t place;
} connection_spec_t;

typedef struct scenario {
    const char *file; // as the user typed it
    const char *name;
    uint64_t seed;
    tutti_time_t end, sample;
    const federate_spec_t *federates; // in the byte order of their names
    uint32_t federate_count;
    const connection_spec_t *connections;
    size_t connection_count;
    const char *const *hosts; // in byte order
    uint32_t host_count;
    // The folders of "plugin_path", absolute. Empty in a scenario that was unpacked.
    const char *const *plugin_folders;
    size_t plugin_folder_count;
    struct scenario_source *source; // the JSON and the input files
} scenario_t;

// Reads a file and applies each "PATH=VALUE" of `settings`, in order.
bool scenario_load(const char *path, const char *const *settings, size_t setting_count,
                   scenario_t **scenario, problem_t *problem);
// As scenario_load, from UTF-8 text that names no input file. Messages call it `name`.
bool scenario_parse(const char *name, const char *text, scenario_t **scenario, problem_t *problem);
void scenario_free(scenario_t *scenario);

// The scenario with its settings and the input files that config_bind has read, for another host
// or a checkpoint. An unpacked scenario never touches the disk.
void scenario_pack(const scenario_t *scenario, tutti_buffer_t *packed);
bool scenario_unpack(tutti_bytes_t packed, scenario_t **scenario, problem_t *problem);

// Compares a scenario with the files that it was read from, in `working_folder`, as far as they are
// still there. The problem names the first change, and no remedy.
bool scenario_check_unchanged(const scenario_t *scenario, const char *working_folder,
                              problem_t *problem);

// Of the text, the settings and the input files that config_bind has read, but of no path that led
// to them. Sweeps store it, so it stays the same in later releases.
digest_t scenario_digest(const scenario_t *scenario);

// Appends the scenario as plain JSON that runs the same, with settings applied and, for bound
// configs, the defaults filled of which config_given has not been asked.
void scenario_resolved(const scenario_t *scenario, tutti_buffer_t *json);

// The rule for the names of federates, hosts, plugins and parameters.
#define SAFE_NAME_RULE "1 to 64 of the letters a-z and A-Z, digits, '_' and '-', with no '-' first"
bool scenario_name_is_safe(const char *name);

#endif
