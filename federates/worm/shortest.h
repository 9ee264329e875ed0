// Shortest routes from every vertex of a graph without directions, to several goals at a time.
//
// Most routers have few links. Such a vertex is bypassed: it is taken out, and its neighbours are
// linked to each other in its stead. Only the kernel that remains needs a search. The others get
// their routes from those neighbours, in one pass that serves all the goals together.
#ifndef WORM_SHORTEST_H
#define WORM_SHORTEST_H

#include <stdint.h>
#include <tutti/kit/array.h>

enum { GOALS_AT_ONCE = 8, ROUTE_BITS = 61 };

// A length, above the low bits that tell which of its first vertex's links the route takes. So the
// least of some routes is the shortest, and of equally short ones that by the first link.
typedef int64_t route_t;

// A route from a neighbour to the vertex that lists it. Its length is above 0.
typedef struct arc {
    route_t route;
    uint32_t from;
} arc_t;

typedef TUTTI_ARRAY(arc_t) arcs_t;

typedef struct routes {
    route_t to[GOALS_AT_ONCE];
} routes_t;

typedef struct shortest shortest_t;

// Takes over each vertex's arcs, and the array of them. Every arc has a twin that leads back, and
// all together fit in ROUTE_BITS. The number of goals to come says how much preparation pays.
shortest_t *shortest_create(arcs_t *arcs, uint32_t vertex_count, unsigned link_bits,
                            size_t goal_count);
void shortest_free(shortest_t *graph);

// By vertex, and valid until the next call. There are at most GOALS_AT_ONCE goals.
const routes_t *shortest_find(shortest_t *graph, const uint32_t *goals, size_t count);

#endif
