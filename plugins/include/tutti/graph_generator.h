// A generator for the `graph` federate: it decides which nodes are linked, while the federate
// decides when nodes arrive and die. A library exports one symbol:
//
//     TUTTI_EXPORT const tutti_generator_t tutti_generator = {TUTTI_GENERATOR, .build = build};
//
// The descriptor and the services carry their size and grow only at the end, as does tutti_graph_t.
// That raises TUTTI_GENERATOR_VERSION, and the federate loads its own version or an earlier one.
// The layout of a parameter's row never changes.
#ifndef TUTTI_GRAPH_GENERATOR_H
#define TUTTI_GRAPH_GENERATOR_H

#include <tutti/federate.h>

#define TUTTI_GENERATOR_VERSION 1

// Starts the descriptor.
#define TUTTI_GENERATOR .abi = TUTTI_GENERATOR_VERSION, .size = sizeof(tutti_generator_t)

// A node's id. The first nodes are 0, 1, 2 and so on, each arrival takes the next id, and none is
// used again. Node 0 is the root, which never dies.
typedef uint32_t tutti_node_t;

typedef struct tutti_edge {
    tutti_node_t source, target; // in the order given to tutti_graph_link
} tutti_edge_t;

typedef struct tutti_graph_services tutti_graph_services_t;

// The undirected graph, as a generator sees it for the length of one callback.
typedef struct tutti_graph {
    const tutti_graph_services_t *services;
    tutti_t *federate;        // for tutti_draw, tutti_fail, tutti_reject and their kin
    tutti_random_t *random;   // the generator's stream, which checkpoints keep
    const double *parameters; // in the order of the descriptor's table
    const tutti_file_t *file; // the scenario's generator.file; its name is NULL if there is none
    double churn;             // the probability that an edge changes in one `update`
    void *state;              // `state_size` bytes, zero at first; NULL in `prepare` and `release`
    const void *shared;       // `prepare` may set it; read-only from then on
    uint32_t first_nodes;     // the scenario's `nodes`, or 0; `prepare` may set it if it is 0
} tutti_graph_t;

// One number in the scenario's generator.parameters.
typedef struct tutti_generator_parameter {
    const char *name;
    uint32_t flags; // with TUTTI_OPTIONAL it may be left out, and is then `fallback`
    double fallback;
    double minimum, maximum; // inclusive; if both are 0, any number will do
    const char *help;        // one line
} tutti_generator_parameter_t;

// The descriptor. Only `build` is required. Keep nothing in globals, and draw from `random` alone.
//
// A checkpoint keeps the graph, `random`, `state` and each node's data, the last two as plain
// bytes. A generator whose state points to memory of its own needs `transfer` and `destroy`.
typedef struct tutti_generator {
    uint32_t abi;
    uint32_t size;
    const tutti_generator_parameter_t *parameters; // ends with {0}
    size_t state_size;
    size_t node_size; // see tutti_graph_node_data

    // Links the first nodes, which exist and have no edges.
    void (*build)(tutti_graph_t *graph);
    // Links a node that has just arrived. It has the last index.
    void (*add_node)(tutti_graph_t *graph, tutti_node_t node);
    // The node is about to die. It still has its edges, which go with it after the call.
    void (*remove_node)(tutti_graph_t *graph, tutti_node_t node);
    // One round of link churn.
    void (*update)(tutti_graph_t *graph);

    // Checks the parameters as a whole, before there is a graph; a failure is the scenario's fault.
    void (*prepare)(tutti_graph_t *graph);
    // Frees what `prepare` made. Called even if that failed.
    void (*release)(tutti_graph_t *graph);
    // Writes or reads `state`, in place of the plain copy. The graph is restored first. The
    // stream's `version` is the federate's, so a state that may change its form starts with its
    // own.
    void (*transfer)(tutti_graph_t *graph, tutti_stream_t *stream);
    // Frees what `state` points to, which may still be all zeros.
    void (*destroy)(tutti_graph_t *graph);
    // The share of the first nodes that theory expects to have this degree, for degrees.csv.
    double (*degree_share)(tutti_graph_t *graph, uint32_t degree);
} tutti_generator_t;

// The functions below give the contract of each. An index out of range, or a link to a node that
// is not alive, fails the run.
struct tutti_graph_services {
    uint32_t size;
    uint32_t (*node_count)(tutti_graph_t *graph);
    tutti_node_t (*node)(tutti_graph_t *graph, uint32_t index);
    void *(*node_data)(tutti_graph_t *graph, tutti_node_t node);
    uint32_t (*degree)(tutti_graph_t *graph, tutti_node_t node);
    tutti_node_t (*neighbour)(tutti_graph_t *graph, tutti_node_t node, uint32_t index);
    uint32_t (*edge_count)(tutti_graph_t *graph);
    tutti_edge_t (*edge)(tutti_graph_t *graph, uint32_t index);
    bool (*linked)(tutti_graph_t *graph, tutti_node_t a, tutti_node_t b);
    bool (*link)(tutti_graph_t *graph, tutti_node_t source, tutti_node_t target);
    bool (*unlink)(tutti_graph_t *graph, tutti_node_t a, tutti_node_t b);
    uint64_t (*skip)(tutti_graph_t *graph, double probability);
};

// How many nodes are alive.
static inline uint32_t tutti_graph_node_count(tutti_graph_t *graph)
{
    return graph->services->node_count(graph);
}

// The living nodes by index. An index equals the id until a node dies; the last takes its place.
static inline tutti_node_t tutti_graph_node(tutti_graph_t *graph, uint32_t index)
{
    return graph->services->node(graph, index);
}

// The generator's `node_size` bytes for a node, zero at birth and aligned to 8; NULL if it is not
// alive. They move between callbacks, and must hold no pointer.
static inline void *tutti_graph_node_data(tutti_graph_t *graph, tutti_node_t node)
{
    return graph->services->node_data(graph, node);
}

// 0 for a node that is not alive.
static inline uint32_t tutti_graph_degree(tutti_graph_t *graph, tutti_node_t node)
{
    return graph->services->degree(graph, node);
}

// A node's neighbours, in the order of their ids.
static inline tutti_node_t tutti_graph_neighbour(tutti_graph_t *graph, tutti_node_t node,
                                                 uint32_t index)
{
    return graph->services->neighbour(graph, node, index);
}

static inline uint32_t tutti_graph_edge_count(tutti_graph_t *graph)
{
    return graph->services->edge_count(graph);
}

// A new edge has the last index, and the last edge takes the place of one that is removed. So a
// loop that changes edges counts down.
static inline tutti_edge_t tutti_graph_edge(tutti_graph_t *graph, uint32_t index)
{
    return graph->services->edge(graph, index);
}

static inline bool tutti_graph_linked(tutti_graph_t *graph, tutti_node_t a, tutti_node_t b)
{
    return graph->services->linked(graph, a, b);
}

// Adds an edge and returns true, unless it would be a loop or a double edge.
static inline bool tutti_graph_link(tutti_graph_t *graph, tutti_node_t source, tutti_node_t target)
{
    return graph->services->link(graph, source, target);
}

// Removes an edge, and says whether it was there.
static inline bool tutti_graph_unlink(tutti_graph_t *graph, tutti_node_t a, tutti_node_t b)
{
    return graph->services->unlink(graph, a, b);
}

// How many trials fail before one succeeds, at most 2^62. Skipping so many candidates picks each
// with this probability, at a cost that follows the picks and not the candidates.
static inline uint64_t tutti_graph_skip(tutti_graph_t *graph, double probability)
{
    return graph->services->skip(graph, probability);
}

// Uniform in 0 .. count - 1.
static inline uint32_t tutti_graph_below(tutti_graph_t *graph, uint32_t count)
{
    return (uint32_t)tutti_below(graph->federate, graph->random, count);
}

static inline tutti_node_t tutti_graph_random_node(tutti_graph_t *graph)
{
    return tutti_graph_node(graph, tutti_graph_below(graph, tutti_graph_node_count(graph)));
}

#endif
