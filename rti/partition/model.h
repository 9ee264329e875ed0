// How long a run takes under a given cut:
//
//     seconds = event * most events of a part + remote * most remote events of a part
//               + sync * parts * windows
//
// Between processes the lesser of the work and the synchronisation counts twice: hosts either take
// turns, and wait for each other's work, or run side by side, with twice the round trips.
#ifndef RTI_PARTITION_MODEL_H
#define RTI_PARTITION_MODEL_H

#include "partition/graph.h"
#include "scenario/scenario.h"

typedef struct run_model {
    costs_t costs;
    tutti_time_t span; // the simulated time in which the graph's loads arise
    // Whether a window begins at the next event, as under the grant rule, or where the last ended.
    bool jumps_idle_time;
    bool among_hosts;
} run_model_t;

typedef struct part_load {
    double events;
    double edge_events; // sent or received over cut edges
    uint32_t vertex_count;
} part_load_t;

typedef struct estimate {
    double seconds;
    tutti_time_t lookahead; // the least delay between parts; never if nothing joins them
    double events;          // of all parts
    double max_events, max_remote_events;
    double windows;
    uint32_t used_parts;
} estimate_t;

// The windows that parts need which are `lookahead` apart and have so many events in all.
double model_windows(const run_model_t *model, tutti_time_t lookahead, double events);

// From the parts' sums, and the least delay of a cut edge.
estimate_t model_estimate_parts(const run_model_t *model, const load_graph_t *graph,
                                const part_load_t *parts, uint32_t part_count,
                                tutti_time_t least_cut_delay);

estimate_t model_estimate(const run_model_t *model, const load_graph_t *graph,
                          const uint32_t *part_of_vertex, uint32_t part_count);

#endif
