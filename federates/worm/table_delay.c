// Routes with the least delay: the core as a graph for shortest.h, and its answers as the table.
#include "worm/shortest.h"
#include "worm/table.h"

#include <assert.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>

#define NO_VERTEX UINT32_MAX

static_assert(WORD_BITS % GOALS_AT_ONCE == 0, "the goals of one pass lie in one block");

// The first vertices are the routers that have a choice. Their neighbours and the columns follow.
typedef struct core {
    TUTTI_ARRAY(router_t) choosers;
    uint32_t *vertex_of_router; // or NO_VERTEX
    TUTTI_ARRAY(arcs_t) arcs;   // by vertex
    unsigned link_bits;
    unsigned unit_bits; // lengths count nanoseconds, unless their sum would not fit in a route
} core_t;

static uint32_t count_choices(const router_t *router)
{
    return router->first_down - router->first_link;
}

static uint32_t vertex_of(core_t *core, uint32_t router)
{
    if (core->vertex_of_router[router] == NO_VERTEX) {
        core->vertex_of_router[router] = (uint32_t)core->arcs.count;
        *TUTTI_APPEND(&core->arcs) = (arcs_t){0};
    }
    return core->vertex_of_router[router];
}

static void find_choosers(core_t *core, const network_t *network)
{
    double delays = 0;
    for (uint32_t i = 0; i < network->router_count; i++) {
        const router_t *router = &network->routers[i];
        core->vertex_of_router[i] = NO_VERTEX;
        if (count_choices(router) < 2)
            continue;
        vertex_of(core, i);
        *TUTTI_APPEND(&core->choosers) = *router;
        while (count_choices(router) > UINT32_C(1) << core->link_bits)
            core->link_bits++;
        for (uint32_t link = router->first_link; link < router->first_down; link++)
            delays += (double)network->links[link].delay;
    }
    double room = (double)(INT64_C(1) << (ROUTE_BITS - 1 - core->link_bits));
    while (delays / (double)(INT64_C(1) << core->unit_bits) >= room)
        core->unit_bits++;
}

// A hop costs one unit more, or routes could circle on links of no delay.
static void add_arcs(core_t *core, const network_t *network, uint32_t chooser)
{
    const router_t *router = &core->choosers.items[chooser];
    for (uint32_t choice = 0; choice < count_choices(router); choice++) {
        uint32_t link = router->first_link + choice;
        uint32_t neighbour = vertex_of(core, network->link_ends[link]);
        route_t length = ((network->links[link].delay >> core->unit_bits) + 1) << core->link_bits;
        *TUTTI_APPEND(&core->arcs.items[neighbour]) = (arc_t){length + choice, chooser};
        if (neighbour >= core->choosers.count)
            *TUTTI_APPEND(&core->arcs.items[chooser]) = (arc_t){length, neighbour};
    }
}

static core_t find_core(const network_t *network, const columns_t *columns)
{
    core_t core = {.vertex_of_router = tutti_calloc(network->router_count, sizeof(uint32_t))};
    find_choosers(&core, network);
    for (uint32_t chooser = 0; chooser < core.choosers.count; chooser++)
        add_arcs(&core, network, chooser);
    for (size_t column = 0; column < columns->count; column++)
        vertex_of(&core, columns->items[column]);
    return core;
}

static void fill_columns(network_t *network, const core_t *core, const routes_t *routes,
                         uint32_t first, uint32_t count)
{
    uint64_t *block = table_block(network, first);
    route_t link_mask = (INT64_C(1) << core->link_bits) - 1;
    for (size_t chooser = 0; chooser < core->choosers.count; chooser++) {
        router_t router = core->choosers.items[chooser];
        for (uint32_t goal = 0; goal < count; goal++)
            table_set(block, &router, first + goal,
                      router.first_link + (uint32_t)(routes[chooser].to[goal] & link_mask));
    }
}

void table_fill_by_delay(network_t *network, const columns_t *columns)
{
    core_t core = find_core(network, columns);
    shortest_t *graph =
        shortest_create(core.arcs.items, (uint32_t)core.arcs.count, core.link_bits, columns->count);
    for (uint32_t first = 0; first < columns->count; first += GOALS_AT_ONCE) {
        uint32_t goals[GOALS_AT_ONCE];
        uint32_t count = 0;
        for (; count < GOALS_AT_ONCE && first + count < columns->count; count++)
            goals[count] = core.vertex_of_router[columns->items[first + count]];
        fill_columns(network, &core, shortest_find(graph, goals, count), first, count);
    }
    shortest_free(graph);
    free(core.choosers.items);
    free(core.vertex_of_router);
}
