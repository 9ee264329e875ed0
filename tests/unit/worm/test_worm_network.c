// Routes, queues and addresses against plain references.
#include "worm/target.h"

#include "engine/dice.h"
#include "kit/kit_test.h"

#include <stdlib.h>

enum { MAX_ROUTERS = 150, TRIALS = 100, PACKETS = 5000 };

#define FAR (INT64_MAX / 2)

typedef struct reference {
    int64_t length[MAX_ROUTERS][MAX_ROUTERS]; // of the link, or FAR
    int64_t distance[MAX_ROUTERS][MAX_ROUTERS];
} reference_t;

// In milliseconds: few values, which tie and may be 0; many; or some so long that their sum is
// vast.
static uint32_t roll_delay(uint64_t *dice, uint64_t kind)
{
    return (uint32_t)(kind == 0 ? roll(dice, 1000) : roll(dice, 4) * (kind == 1 ? 1200000 : 1));
}

// A random tree, with hubs or long chains, and a few more links or very many.
static layout_t make_layout(uint64_t *dice)
{
    tutti_buffer_t text = {0};
    uint32_t count = 2 + (uint32_t)roll(dice, MAX_ROUTERS - 1);
    uint64_t reach = 1 + roll(dice, count);
    bool hubs = roll(dice, 2);
    bool dense = roll(dice, 3) == 0;
    uint64_t delays = roll(dice, 3);
    for (uint32_t router = 1; router < count; router++) {
        uint64_t step = roll(dice, reach < router ? reach : router);
        tutti_buffer_printf(&text, "%u %u %u 1\n", (uint32_t)(hubs ? step : router - 1 - step),
                            router, roll_delay(dice, delays));
    }
    for (uint64_t more = roll(dice, dense ? 60 : 3) * roll(dice, count); more > 0; more--)
        tutti_buffer_printf(&text, "%u %u %u 1\n", (uint32_t)roll(dice, hubs && !dense ? 2 : count),
                            (uint32_t)roll(dice, count), roll_delay(dice, delays));
    layout_t layout = {.hosts_per_subnet = 1};
    assert_true(topology_read(text.data, text.size, &layout.topology, &(topology_fault_t){0}));
    for (uint32_t router = 0; router < count; router++) {
        if (roll(dice, 4))
            *TUTTI_APPEND(&layout.subnets) = router;
    }
    tutti_buffer_free(&text);
    return layout;
}

// Floyd and Warshall's method. Of routes with the least delay, the one with the fewest hops wins.
static void solve(const topology_t *topology, routing_t routing, reference_t *reference)
{
    uint32_t count = topology_node_count(topology);
    for (uint32_t a = 0; a < count; a++) {
        for (uint32_t b = 0; b < count; b++)
            reference->length[a][b] = a == b ? 0 : FAR;
    }
    for (size_t i = 0; i < topology->links.count; i++) {
        const topology_link_t *link = &topology->links.items[i];
        reference->length[link->a][link->b] = 1 + (routing == ROUTING_DELAY ? link->delay : 0);
        reference->length[link->b][link->a] = reference->length[link->a][link->b];
    }
    memcpy(reference->distance, reference->length, sizeof reference->distance);
    for (uint32_t via = 0; via < count; via++) {
        for (uint32_t pair = 0; pair < count * count; pair++) {
            int64_t *best = &reference->distance[pair / count][pair % count];
            int64_t detour =
                reference->distance[pair / count][via] + reference->distance[via][pair % count];
            *best = detour < *best ? detour : *best;
        }
    }
}

static uint32_t first_best_edge(const topology_t *topology, const reference_t *reference,
                                uint32_t from, uint32_t to)
{
    for (uint32_t edge = 0;; edge++) {
        const topology_link_t *link = &topology->links.items[edge];
        uint32_t next = link->a == from ? link->b : link->a;
        if ((link->a == from || link->b == from) &&
            reference->length[from][next] + reference->distance[next][to] ==
                reference->distance[from][to])
            return edge;
    }
}

static void assert_routes(const layout_t *layout, const reference_t *reference,
                          const network_options_t *options)
{
    network_t network = {0};
    assert_true(network_build(&network, layout, options));
    for (uint32_t from = 0; from < network.router_count; from++) {
        for (const subnet_t *to = network.subnets; to < network.subnets + network.subnet_count;
             to++) {
            if (to->router == from)
                continue;
            uint32_t link = network_next_link(&network, &network.routers[from], to);
            assert_int_not_equal(network.link_ends[link], from);
            assert_int_equal(network.link_edges[link],
                             first_best_edge(&layout->topology, reference, from, to->router));
        }
    }
    network_free(&network);
}

static void a_route_leaves_by_the_first_link_on_a_shortest_path(void **state)
{
    (void)state;
    uint64_t dice = 1;
    reference_t *reference = malloc(sizeof *reference);
    assert_non_null(reference);
    for (int trial = 0; trial < TRIALS; trial++) {
        layout_t layout = make_layout(&dice);
        routing_t routing = trial % 2 ? ROUTING_DELAY : ROUTING_HOPS;
        solve(&layout.topology, routing, reference);
        assert_routes(&layout, reference, &(network_options_t){routing, {0, 1e6}, .prune = false});
        assert_routes(&layout, reference, &(network_options_t){routing, {0, 1e6}, .prune = true});
        layout_free(&layout);
    }
    free(reference);
}

// The reference lists the departure of every packet that it has accepted.
static void assert_drop_tail(uint64_t *dice, uint32_t limit, bool equal_packets)
{
    queueing_t queueing = {limit, equal_packets, .turns.record_size = sizeof(turn_t)};
    queue_t queue = {0};
    times_t departures = {0};
    size_t gone = 0;
    tutti_time_t now = 0;
    for (int i = 0; i < PACKETS; i++) {
        now += (tutti_time_t)roll(dice, i % 500 < 250 ? 6 : 20);
        tutti_time_t sending = equal_packets ? 5 : 1 + (tutti_time_t)roll(dice, 9);
        while (gone < departures.count && departures.items[gone] <= now)
            gone++;
        tutti_time_t start = gone < departures.count ? departures.items[departures.count - 1] : now;
        bool fits = departures.count - gone <= limit;
        assert_int_equal(queue_offer(&queue, &queueing, now, sending),
                         fits ? start + sending : QUEUE_FULL);
        if (fits)
            *TUTTI_APPEND(&departures) = start + sending;
    }
    assert_in_range(departures.count, 1, PACKETS - 1);
    assert_in_range(pool_slots(&queueing.turns), 0, limit);
    free(departures.items);
    pool_free(&queueing.turns);
}

static void a_queue_holds_its_limit_beside_the_packet_being_sent(void **state)
{
    (void)state;
    uint64_t dice = 2;
    for (uint32_t limit = 0; limit < 30; limit++) {
        assert_drop_tail(&dice, limit, true);
        assert_drop_tail(&dice, limit, false);
    }
}

// The owned address that differs from this one in the lowest bits.
static uint32_t longest_match(uint32_t address, uint32_t space, uint32_t stretch, uint32_t block)
{
    uint32_t best = 0;
    for (uint32_t other = 0; other < space; other++) {
        if (other % stretch < block && (other ^ address) < (best ^ address))
            best = other;
    }
    return best;
}

static void an_unowned_address_goes_to_the_longest_matching_prefix(void **state)
{
    (void)state;
    network_t network = {.subnet_count = 4, .hosts_per_subnet = 4};
    config_t config = {.occupancy = 0.25, .unowned = 0.75};
    for (uint32_t address = 0; address < 256; address++) {
        address_t found = target_locate(&network, &config, address / 64, address % 64 / 64.0);
        assert_int_equal(found.subnet, longest_match(address, 256, 64, 16) / 64);
        assert_int_equal(found.host, address % 64 < 4 ? address / 64 * 4 + address % 64 : NO_HOST);
    }
    // Three blocks of a twelfth of the space, at 0, 1/3 (binary .0101...) and 2/3 (.1010...).
    network.subnet_count = 3;
    static const uint32_t owner_by_eighth[] = {0, 0, 1, 1, 2, 2, 2, 2};
    for (uint32_t eighth = 0; eighth < 8; eighth++) {
        double place = 3 * (eighth + 0.5) / 8;
        address_t found = target_locate(&network, &config, (uint32_t)place, place - (int)place);
        assert_int_equal(found.subnet, owner_by_eighth[eighth]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_route_leaves_by_the_first_link_on_a_shortest_path),
        cmocka_unit_test(a_queue_holds_its_limit_beside_the_packet_being_sent),
        cmocka_unit_test(an_unowned_address_goes_to_the_longest_matching_prefix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
