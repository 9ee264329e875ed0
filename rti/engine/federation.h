// A scenario joined to its plugins: loaded, configured, prepared and wired, but not yet running.
//
// A member is a federate of the scenario. A unit is what is placed and run: one part of a member.
// The functions here that call a plugin are for one thread at a time.
#ifndef RTI_ENGINE_FEDERATION_H
#define RTI_ENGINE_FEDERATION_H

#include "base/digest.h"
#include "base/json_writer.h"
#include "engine/loader.h"
#include "grant/rule.h"
#include "partition/graph.h"
#include "scenario/scenario.h"

#include <tutti/abi.h>

typedef struct member {
    const federate_spec_t *spec;
    const tutti_plugin_t *plugin;
    digest_t digest; // of the plugin and the libraries that it loaded; empty for a stand-in
    // The descriptor's rows, then those that `prepare` added.
    TUTTI_ARRAY(tutti_port_t) ports;
    TUTTI_ARRAY(tutti_metric_t) metrics;
    TUTTI_ARRAY(tutti_chart_t) charts;
    bool absent;           // a program that has no stand-in
    uint32_t entity_count; // 0 if it cannot be split
    uint32_t part_count;
    uint32_t first_unit;       // its parts are the units from here on
    uint8_t *part_of_entity;   // NULL while there is one part
    tutti_time_t *part_delays; // [from * part_count + to]: the least delay, or never
    struct wiring *wiring;     // the engine's own
    struct context *context;   // the engine's own
} member_t;

// Takes the place of a plugin: for an outside program, or a federate that runs on another host. It
// gets no config, and finds `shared` in `self->shared`.
typedef struct stand_in {
    const tutti_plugin_t *plugin; // NULL to load the real one
    const void *shared;
} stand_in_t;

typedef struct federation_options {
    const char *const *plugin_folders; // searched first
    size_t plugin_folder_count;
    const stand_in_t
        *stand_ins; // one a federate, or NULL; a program without one can only be checked
    // Gets the warnings of `prepare`, `analyze` and `merge`, if not NULL.
    void (*warn)(const char *federate, const char *text);
} federation_options_t;

typedef struct federation {
    scenario_t *scenario; // borrowed
    loader_t *loader;
    member_t *members; // as the scenario's federates
    uint32_t member_count;
    // Set by federation_seal:
    uint32_t unit_count;
    uint32_t *member_of_unit;
    links_t links;                 // between units
    uint32_t *input_of_connection; // the receiver's port
    void (*warn)(const char *federate, const char *text);
    struct desk *desk; // the engine's own
} federation_t;

// Every member starts as one part.
bool federation_open(scenario_t *scenario, const federation_options_t *options,
                     federation_t **federation, problem_t *problem);
void federation_close(federation_t *federation);

// Asks a member that has entities for its graph. The caller frees it, after a failure too.
bool member_graph(member_t *member, load_graph_t *graph, problem_t *problem);

// Cuts a member. `part_of_entity` is copied, and `graph` gives the delays between the parts.
void member_split(member_t *member, uint32_t part_count, const uint32_t *part_of_entity,
                  const load_graph_t *graph);

// A member's cut, for another host or a checkpoint. Unpacking suits a stand-in too.
void member_pack_cut(const member_t *member, tutti_buffer_t *packed);
bool member_unpack_cut(member_t *member, tutti_bytes_t packed, problem_t *problem);

// Numbers the units and finds the links between them. Call it once, after all cuts.
void federation_seal(federation_t *federation);

static inline bool member_is_stand_in(const member_t *member)
{
    return member->digest.hex[0] == '\0' && !member->absent;
}

// Whether the member has `save` and `restore`, or no state.
bool member_can_checkpoint(const member_t *member);

// One finding of `analyze`: text if that is not NULL, else one number or a list of them.
typedef struct finding {
    const char *path;
    const char *text;
    const double *numbers;
    size_t count;
    bool is_list;
} finding_t;

// In the order of putting. No path is another's, or leads through another.
typedef struct analysis {
    TUTTI_ARRAY(finding_t) findings;
    tutti_arena_t arena;
} analysis_t;

// Fills a zeroed analysis; a plugin with no `analyze` leaves it empty.
bool member_analyze(member_t *member, analysis_t *analysis, problem_t *problem);
void analysis_free(analysis_t *analysis);

// Makes one row of the member's metrics from a row for each part, laid end to end, then derives.
bool member_merge_row(member_t *member, tutti_time_t time, const double *part_rows, double *row,
                      problem_t *problem);

// Lets the plugin complete the last row from what its parts shared. Files go to `records`.
bool member_merge_shares(member_t *member, tutti_time_t time, const tutti_bytes_t *shares,
                         double *row, tutti_buffer_t *records, problem_t *problem);

#endif
