// Placing units is cutting once more: the units are the vertices, and the groups are the parts.
#include "launch/plan.h"

#include <stdlib.h>

// A unit that has not been measured is taken for a busy one, so that balance counts.
#define UNMEASURED_EVENTS 1e7
// The share of a unit's events that is taken to pass over its links.
#define LINKED_SHARE 0.25

_Static_assert(NO_GROUP == NO_PART, "pins pass from one to the other");

typedef struct placement {
    const federation_t *federation;
    const placing_t *placing;
    uint32_t *vertex_of_unit; // NO_GROUP for a unit that is left out
    load_graph_t graph;
    uint32_t *pinned;     // of each vertex
    double *pinned_loads; // of each group
} placement_t;

static void add_vertices(placement_t *placement)
{
    const placing_t *placing = placement->placing;
    uint32_t unit_count = placement->federation->unit_count;
    uint32_t count = 0;
    for (uint32_t unit = 0; unit < unit_count; unit++)
        placement->vertex_of_unit[unit] =
            !placing->included || placing->included[unit] ? count++ : NO_GROUP;
    placement->graph = load_graph_make(count);
    for (uint32_t unit = 0; unit < unit_count; unit++) {
        uint32_t vertex = placement->vertex_of_unit[unit];
        if (vertex == NO_GROUP)
            continue;
        placement->graph.loads[vertex] += placing->loads ? placing->loads[unit] : UNMEASURED_EVENTS;
        placement->pinned[vertex] = placing->pinned ? placing->pinned[unit] : NO_GROUP;
        if (placement->pinned[vertex] != NO_GROUP)
            placement->pinned_loads[placement->pinned[vertex]] += placement->graph.loads[vertex];
    }
}

// A link carries no more than the quieter of its ends has to spare for it.
static void weigh_edges(load_graph_t *graph)
{
    uint32_t *degrees = tutti_calloc(graph->vertex_count, sizeof *degrees);
    for (size_t i = 0; i < graph->edges.count; i++) {
        degrees[graph->edges.items[i].a]++;
        degrees[graph->edges.items[i].b]++;
    }
    for (size_t i = 0; i < graph->edges.count; i++) {
        load_edge_t *edge = &graph->edges.items[i];
        double of_a = graph->loads[edge->a] / degrees[edge->a];
        double of_b = graph->loads[edge->b] / degrees[edge->b];
        edge->load = LINKED_SHARE * (of_a < of_b ? of_a : of_b);
    }
    free(degrees);
}

static void add_edges(placement_t *placement)
{
    const links_t *links = &placement->federation->links;
    for (size_t i = 0; i < links->count; i++) {
        uint32_t a = placement->vertex_of_unit[links->items[i].from];
        uint32_t b = placement->vertex_of_unit[links->items[i].to];
        if (a != b && a != NO_GROUP && b != NO_GROUP)
            *TUTTI_APPEND(&placement->graph.edges) = (load_edge_t){a, b, 0, links->items[i].delay};
    }
    weigh_edges(&placement->graph);
}

// Gives each bundle of vertices a group of its own: the lightest that is left.
static void pin_bundles(placement_t *placement, const uint32_t *vertices, uint32_t vertex_count,
                        const uint32_t *bundle_of, uint32_t bundle_count)
{
    double *loads = placement->pinned_loads;
    bool *taken = tutti_calloc(placement->placing->group_count, sizeof *taken);
    for (uint32_t bundle = 0; bundle < bundle_count; bundle++) {
        uint32_t lightest = NO_GROUP;
        for (uint32_t group = 0; group < placement->placing->group_count; group++) {
            if (!taken[group] && (lightest == NO_GROUP || loads[group] < loads[lightest]))
                lightest = group;
        }
        taken[lightest] = true;
        for (uint32_t i = 0; i < vertex_count; i++) {
            if (bundle_of[i] != bundle)
                continue;
            placement->pinned[vertices[i]] = lightest;
            loads[lightest] += placement->graph.loads[vertices[i]];
        }
    }
    free(taken);
}

// The user asked for parts so that they run side by side, so they are pinned apart. If there are
// more parts than groups, they go in bundles of even load.
static void spread_parts(placement_t *placement, const member_t *member)
{
    uint32_t vertices[MAX_PARTS];
    double loads[MAX_PARTS];
    uint32_t count = 0;
    for (uint32_t part = 0; part < member->part_count; part++) {
        uint32_t vertex = placement->vertex_of_unit[member->first_unit + part];
        if (vertex == NO_GROUP || placement->pinned[vertex] != NO_GROUP)
            continue;
        vertices[count] = vertex;
        loads[count++] = placement->graph.loads[vertex];
    }
    if (count < 2)
        return;
    uint32_t group_count = placement->placing->group_count;
    load_graph_t parts = {.vertex_count = count, .loads = loads, .diffuse_delay = TUTTI_NEVER};
    cutting_t bundling = {.graph = &parts,
                          .model.costs.event = 1,
                          .part_count = count < group_count ? count : group_count,
                          .in_passing = true};
    uint32_t bundle_of[MAX_PARTS];
    cut_by_annealing(&bundling, bundle_of);
    pin_bundles(placement, vertices, count, bundle_of, bundling.part_count);
}

static run_model_t placing_model(const federation_t *federation, const placing_t *placing)
{
    calibration_t calibration;
    problem_t ignored; // the built-in costs will do
    (void)calibration_load(&calibration, &ignored);
    run_model_t model = {.costs = calibration.of_medium[placing->medium],
                         .span = placing->span > 0 ? placing->span : federation->scenario->end,
                         .jumps_idle_time = true,
                         .among_hosts = placing->medium == MEDIUM_PROCESSES};
    calibration_free(&calibration);
    return model;
}

void plan_place(const federation_t *federation, const placing_t *placing, uint32_t *group_of_unit)
{
    tutti_arena_t arena = {0};
    uint32_t unit_count = federation->unit_count;
    placement_t placement = {
        .federation = federation,
        .placing = placing,
        .vertex_of_unit = tutti_arena_calloc(&arena, unit_count, sizeof(uint32_t)),
        .pinned = tutti_arena_calloc(&arena, unit_count, sizeof(uint32_t)),
        .pinned_loads = tutti_arena_calloc(&arena, placing->group_count, sizeof(double)),
    };
    add_vertices(&placement);
    add_edges(&placement);
    for (uint32_t member = 0; member < federation->member_count; member++)
        spread_parts(&placement, &federation->members[member]);

    uint32_t *group_of_vertex = tutti_arena_calloc(&arena, unit_count, sizeof(uint32_t));
    cut_by_annealing(&(cutting_t){.graph = &placement.graph,
                                  .model = placing_model(federation, placing),
                                  .part_count = placing->group_count,
                                  .pinned = placement.pinned,
                                  .in_passing = true},
                     group_of_vertex);
    for (uint32_t unit = 0; unit < unit_count; unit++) {
        uint32_t vertex = placement.vertex_of_unit[unit];
        group_of_unit[unit] = vertex == NO_GROUP ? NO_GROUP : group_of_vertex[vertex];
    }
    load_graph_free(&placement.graph);
    tutti_arena_free(&arena);
}
