#include "worm/shortest.h"

#include <stdbool.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>

#define NO_ROUTE (INT64_C(1) << ROUTE_BITS)

enum {
    BUCKETS_PER_MEAN_ARC = 8,
    MOST_ARCS_TO_BYPASS = 12, // with more, the new arcs cost a search more than the vertex did
};

// An arc between a bypassed vertex and one of the neighbours that it had then.
typedef struct step {
    route_t route;
    uint32_t from, to;
} step_t;

typedef TUTTI_ARRAY(step_t) steps_t;

struct shortest {
    uint32_t vertex_count;
    route_t length_mask;
    arcs_t *arcs;
    TUTTI_ARRAY(uint32_t) kernel;
    steps_t outward, inward; // from the kernel and towards it, in the order of bypassing
    routes_t *routes;
    bool *leads_out; // whether outward steps lead from the vertex to a goal

    // The search. Vertices wait in buckets of nearly equal distance (delta-stepping): now and then
    // one is visited twice, which costs less than a heap.
    route_t *best;
    arcs_t *ring;        // of buckets; it spans the longest arc
    size_t ring_size;    // a power of 2
    unsigned width_bits; // of a bucket
    size_t waiting;
};

// ---- Searching the kernel

static void free_ring(shortest_t *graph)
{
    for (size_t i = 0; i < graph->ring_size; i++)
        free(graph->ring[i].items);
    free(graph->ring);
}

static route_t longest_of(const arcs_t *arcs, route_t longest)
{
    for (size_t i = 0; i < arcs->count; i++)
        longest = arcs->items[i].route > longest ? arcs->items[i].route : longest;
    return longest;
}

static void fit_ring_to_kernel(shortest_t *graph)
{
    double sum = 0;
    double count = 0;
    route_t longest = 0;
    for (size_t i = 0; i < graph->kernel.count; i++) {
        const arcs_t *arcs = &graph->arcs[graph->kernel.items[i]];
        for (size_t arc = 0; arc < arcs->count; arc++)
            sum += (double)arcs->items[arc].route;
        count += (double)arcs->count;
        longest = longest_of(arcs, longest);
    }
    free_ring(graph);
    graph->width_bits = 0;
    while ((double)(INT64_C(2) << graph->width_bits) * BUCKETS_PER_MEAN_ARC * count < sum)
        graph->width_bits++;
    graph->ring_size = 1;
    while (graph->ring_size < (size_t)(longest >> graph->width_bits) + 2)
        graph->ring_size *= 2;
    graph->ring = tutti_calloc(graph->ring_size, sizeof *graph->ring);
}

static void offer(shortest_t *graph, uint32_t vertex, route_t length)
{
    arcs_t *bucket = &graph->ring[length >> graph->width_bits & (graph->ring_size - 1)];
    *TUTTI_APPEND(bucket) = (arc_t){length, vertex};
    graph->waiting++;
}

static void visit(shortest_t *graph, uint32_t vertex, route_t length)
{
    route_t *best = graph->best;
    arcs_t arcs = graph->arcs[vertex];
    for (size_t i = length > best[vertex] ? 0 : arcs.count; i-- > 0;) {
        uint32_t from = arcs.items[i].from;
        route_t route = arcs.items[i].route + length;
        if (route >= best[from])
            continue;
        if ((route ^ best[from]) & graph->length_mask)
            offer(graph, from, route & graph->length_mask);
        best[from] = route;
    }
}

// A vertex that lies more than a lap of the ring ahead is visited too early, and so once more.
static void search(shortest_t *graph, route_t least)
{
    for (size_t turn = least >> graph->width_bits; graph->waiting; turn++) {
        arcs_t *bucket = &graph->ring[turn & (graph->ring_size - 1)];
        for (size_t i = 0; i < bucket->count; i++)
            visit(graph, bucket->items[i].from, bucket->items[i].route);
        graph->waiting -= bucket->count;
        bucket->count = 0;
    }
}

// ---- Shrinking the kernel

static size_t find_arc(const arcs_t *arcs, uint32_t from)
{
    size_t at = 0;
    while (at < arcs->count && arcs->items[at].from != from)
        at++;
    return at;
}

static void add_or_shorten(arcs_t *arcs, arc_t arc)
{
    size_t at = find_arc(arcs, arc.from);
    if (at == arcs->count)
        *TUTTI_APPEND(arcs) = arc;
    else if (arc.route < arcs->items[at].route)
        arcs->items[at] = arc;
}

static void bypass(shortest_t *graph, uint32_t vertex)
{
    arcs_t own = graph->arcs[vertex];
    for (size_t i = 0; i < own.count; i++) {
        uint32_t neighbour = own.items[i].from;
        arcs_t *theirs = &graph->arcs[neighbour];
        arc_t *back = &theirs->items[find_arc(theirs, vertex)];
        route_t onward = back->route & graph->length_mask;
        *TUTTI_APPEND(&graph->outward) = (step_t){own.items[i].route, neighbour, vertex};
        *TUTTI_APPEND(&graph->inward) = (step_t){back->route, vertex, neighbour};
        *back = theirs->items[--theirs->count];
        for (size_t j = 0; j < own.count; j++) {
            if (j != i)
                add_or_shorten(theirs, (arc_t){own.items[j].route + onward, own.items[j].from});
        }
    }
}

// Those with the fewest arcs go first, since they add the fewest.
static void bypass_small_vertices(shortest_t *graph)
{
    for (size_t most = 1; most <= MOST_ARCS_TO_BYPASS; most++) {
        size_t kept = 0;
        for (size_t i = 0; i < graph->kernel.count; i++) {
            uint32_t vertex = graph->kernel.items[i];
            if (graph->arcs[vertex].count <= most)
                bypass(graph, vertex);
            else
                graph->kernel.items[kept++] = vertex;
        }
        graph->kernel.count = kept;
    }
    fit_ring_to_kernel(graph);
}

// Drops the arcs that a way round beats. The search goes no further than the longest.
static void drop_detours(shortest_t *graph, uint32_t vertex)
{
    arcs_t *arcs = &graph->arcs[vertex];
    route_t longest = longest_of(arcs, 0);
    for (size_t i = 0; i < graph->kernel.count; i++)
        graph->best[graph->kernel.items[i]] = longest;
    graph->best[vertex] = 0;
    offer(graph, vertex, 0);
    search(graph, 0);

    size_t kept = 0;
    for (size_t i = 0; i < arcs->count; i++) {
        if ((arcs->items[i].route & graph->length_mask) <= graph->best[arcs->items[i].from])
            arcs->items[kept++] = arcs->items[i];
    }
    arcs->count = kept;
}

// Dropping detours makes more vertices small. A round costs a search for each vertex, so rounds go
// on only while they take away a quarter of the kernel.
static void shrink_kernel(shortest_t *graph, size_t goal_count)
{
    bypass_small_vertices(graph);
    for (size_t most = goal_count; graph->kernel.count > 0 && graph->kernel.count <= most;) {
        most = graph->kernel.count * 3 / 4;
        for (size_t i = 0; i < graph->kernel.count; i++)
            drop_detours(graph, graph->kernel.items[i]);
        bypass_small_vertices(graph);
    }
}

shortest_t *shortest_create(arcs_t *arcs, uint32_t vertex_count, unsigned link_bits,
                            size_t goal_count)
{
    shortest_t *graph = tutti_calloc(1, sizeof *graph);
    graph->vertex_count = vertex_count;
    graph->length_mask = -(INT64_C(1) << link_bits);
    graph->arcs = arcs;
    graph->routes = tutti_calloc(vertex_count, sizeof *graph->routes);
    graph->leads_out = tutti_calloc(vertex_count, sizeof *graph->leads_out);
    graph->best = tutti_calloc(vertex_count, sizeof *graph->best);
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        *TUTTI_APPEND(&graph->kernel) = vertex;
    shrink_kernel(graph, goal_count);
    return graph;
}

void shortest_free(shortest_t *graph)
{
    free_ring(graph);
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
        free(graph->arcs[vertex].items);
    free(graph->arcs);
    free(graph->best);
    free(graph->leads_out);
    free(graph->routes);
    free(graph->inward.items);
    free(graph->outward.items);
    free(graph->kernel.items);
    free(graph);
}

// ---- Finding routes, backwards from the goals

static inline void take_step(routes_t *routes, route_t length_mask, step_t step)
{
    route_t *restrict best = routes[step.from].to;
    const route_t *restrict onward = routes[step.to].to;
#pragma GCC unroll 8
    for (size_t goal = 0; goal < GOALS_AT_ONCE; goal++) {
        route_t route = step.route + (onward[goal] & length_mask);
        best[goal] = route < best[goal] ? route : best[goal];
    }
}

static void find_outward_routes(shortest_t *graph)
{
    for (size_t i = 0; i < graph->outward.count; i++) {
        step_t step = graph->outward.items[i];
        if (graph->leads_out[step.to]) {
            take_step(graph->routes, graph->length_mask, step);
            graph->leads_out[step.from] = true;
        }
    }
}

static void find_kernel_routes(shortest_t *graph, size_t goal)
{
    route_t least = NO_ROUTE;
    for (size_t i = 0; i < graph->kernel.count; i++) {
        uint32_t vertex = graph->kernel.items[i];
        route_t route = graph->routes[vertex].to[goal];
        graph->best[vertex] = route;
        if (route < NO_ROUTE)
            offer(graph, vertex, route & graph->length_mask);
        least = route < least ? route : least;
    }
    search(graph, least & graph->length_mask);
    for (size_t i = 0; i < graph->kernel.count; i++)
        graph->routes[graph->kernel.items[i]].to[goal] = graph->best[graph->kernel.items[i]];
}

static void find_inward_routes(const shortest_t *graph)
{
    route_t length_mask = graph->length_mask;
    for (size_t i = graph->inward.count; i-- > 0;)
        take_step(graph->routes, length_mask, graph->inward.items[i]);
}

const routes_t *shortest_find(shortest_t *graph, const uint32_t *goals, size_t count)
{
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        for (size_t goal = 0; goal < GOALS_AT_ONCE; goal++)
            graph->routes[vertex].to[goal] = NO_ROUTE;
        graph->leads_out[vertex] = false;
    }
    for (size_t goal = 0; goal < count; goal++) {
        graph->routes[goals[goal]].to[goal] = 0;
        graph->leads_out[goals[goal]] = true;
    }
    find_outward_routes(graph);
    for (size_t goal = 0; goal < count; goal++)
        find_kernel_routes(graph, goal);
    find_inward_routes(graph);
    return graph->routes;
}
