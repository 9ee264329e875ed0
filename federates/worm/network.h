// Routers, links and routes, in the form that the hop path reads.
//
// Trees that hang off the core need no table. Their routers are numbered depth first, so that those
// below a router form a range; anything outside the range goes up. A router of the core has a row
// of next hops, with a column for each core router that has hosts at or below it. The table is
// stored in blocks of 64 columns, so that filling one stays within the cache.
#ifndef WORM_NETWORK_H
#define WORM_NETWORK_H

#include "worm/layout.h"

#include <limits.h>

#define NO_SUBNET UINT32_MAX
#define MAX_TABLE_BYTES (UINT64_C(4) << 30)

enum {
    WORD_BITS = 64,
    // Up to here all routers count as core: the table stays in the cache, and saves a branch.
    // It decides the order of links, in which checkpoints hold the queues: it cannot change
    // without a new state_version.
    SMALL_NETWORK_ROUTERS = 1024,
};

// One direction of a link.
typedef struct link {
    tutti_time_t delay;
    double byte_time; // nanoseconds
} link_t;

// Its links are those within the core, or else the one up; then, from `first_down`, those down.
typedef struct router {
    uint32_t first_link, first_down;
    uint32_t rank, below; // the routers below it have the next `below` ranks
    uint32_t row;         // its first word in each block of the table
    uint32_t entry_mask;
    uint32_t subnet;
    uint8_t entry_bits; // 0 or a power of 2, so that no entry straddles two words
    bool filters;
} router_t;

typedef struct subnet {
    uint32_t router, rank;
    uint32_t block, column; // the block's first word, and the column within it
} subnet_t;

typedef struct network {
    router_t *routers; // and one more, whose `first_link` ends the last one's links
    link_t *links;
    uint32_t *link_ends, *link_ranks; // the router at each link's far end, and its rank
    uint32_t *link_edges;             // each link's index in the topology
    subnet_t *subnets;
    uint64_t *table;
    link_t access;
    uint32_t router_count, link_count, subnet_count;
    uint32_t hosts_per_subnet, host_count;
    uint32_t block_words;
} network_t;

typedef struct network_options {
    routing_t routing;
    access_config_t access;
    bool prune; // whether to take the trees out of the core
} network_options_t;

// Returns false if the table would exceed MAX_TABLE_BYTES. Free the network in either case.
bool network_build(network_t *network, const layout_t *layout, const network_options_t *options);
void network_free(network_t *network);

static inline uint32_t network_degree(const network_t *network, uint32_t router)
{
    return network->routers[router + 1].first_link - network->routers[router].first_link;
}

static inline uint32_t network_link_down(const network_t *network, const router_t *router,
                                         uint32_t rank)
{
    uint32_t link = router->first_down;
    for (uint32_t count = router[1].first_link - link; count > 1; count -= count / 2)
        link += network->link_ranks[link + count / 2] <= rank ? count / 2 : 0;
    return link;
}

// The link towards a subnet on another router. Of equally good ones, the first in the topology.
static inline uint32_t network_next_link(const network_t *network, const router_t *router,
                                         const subnet_t *subnet)
{
    if (subnet->rank - router->rank - 1 < router->below)
        return network_link_down(network, router, subnet->rank);
    uint32_t bit = subnet->column * router->entry_bits;
    uint64_t word = network->table[subnet->block + router->row + bit / WORD_BITS];
    return router->first_link + ((uint32_t)(word >> bit % WORD_BITS) & router->entry_mask);
}

static inline link_t link_make(tutti_time_t delay, double bandwidth)
{
    return (link_t){delay, CHAR_BIT * (double)TUTTI_SECOND / bandwidth};
}

// At least a nanosecond, so that every hop takes time.
static inline tutti_time_t link_sending_time(const link_t *link, uint32_t bytes)
{
    tutti_time_t time = (tutti_time_t)(link->byte_time * bytes + 0.5);
    return time > 0 ? time : 1;
}

#endif
