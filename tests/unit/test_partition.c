// Cuts are judged by a run-time model that is written out here once more, and by brute force.
#include "partition/cut.h"
#include "partition/draft.h"
#include "partition/fit.h"

#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

enum { MOST_VERTICES = 400 };

static const costs_t cost_mixes[] = {
    {4.5e-5, 1.4e-5, 1.1e-4}, {6e-8, 8e-8, 6.25e-5}, {6e-8, 3e-8, 5e-7}, {1e-7, 1e-6, 0}};

static uint32_t below(unsigned *seed, uint32_t count)
{
    return (uint32_t)rand_r(seed) % count;
}

static void add_edge(load_graph_t *graph, uint32_t a, uint32_t b, double load, tutti_time_t delay)
{
    *TUTTI_APPEND(&graph->edges) = (load_edge_t){a, b, load, delay};
}

// It may be in pieces, and have parallel edges and equal delays.
static load_graph_t random_graph(unsigned *seed, uint32_t vertex_count)
{
    load_graph_t graph = load_graph_make(vertex_count);
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        graph.loads[vertex] = below(seed, 1000) * (below(seed, 8) ? 1e3 : 1e4);
    for (uint32_t left = 1 + below(seed, 2 * vertex_count); left > 0; left--) {
        uint32_t a = below(seed, vertex_count);
        uint32_t b = (a + 1 + below(seed, vertex_count - 1)) % vertex_count;
        add_edge(&graph, a, b, below(seed, 300) * 1e3, (1 + below(seed, 40)) * TUTTI_MILLISECOND);
    }
    return graph;
}

static cutting_t request(const load_graph_t *graph, uint32_t part_count, costs_t costs)
{
    return (cutting_t){
        .graph = graph, .model = {costs, 100 * TUTTI_SECOND}, .part_count = part_count, .seed = 1};
}

// Infinite if a part is empty or a pin is broken.
static double plain_seconds(const cutting_t *cutting, const uint32_t *part_of)
{
    const load_graph_t *graph = cutting->graph;
    double most_events = 0;
    double most_remote = 0;
    double lookahead = INFINITY;
    for (uint32_t part = 0; part < cutting->part_count; part++) {
        double events = 0;
        double remote = 0;
        uint32_t size = 0;
        for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
            if (cutting_pins(cutting, vertex) && cutting->pinned[vertex] != part_of[vertex])
                return INFINITY;
            events += part_of[vertex] == part ? graph->loads[vertex] : 0;
            size += part_of[vertex] == part;
        }
        for (size_t i = 0; i < graph->edges.count; i++) {
            load_edge_t edge = graph->edges.items[i];
            if ((part_of[edge.a] == part) == (part_of[edge.b] == part))
                continue;
            remote += edge.load;
            lookahead = fmin(lookahead, (double)edge.delay / 1e9);
        }
        if (size == 0)
            return INFINITY;
        most_events = fmax(most_events, events);
        most_remote = fmax(most_remote, remote);
    }
    costs_t costs = cutting->model.costs;
    return costs.event * most_events + costs.remote * most_remote +
           costs.sync * cutting->part_count * 100 / lookahead;
}

static double brute_force_seconds(const cutting_t *cutting)
{
    uint32_t part_of[MOST_VERTICES] = {0};
    double best = INFINITY;
    while (part_of[cutting->graph->vertex_count] == 0) {
        best = fmin(best, plain_seconds(cutting, part_of));
        for (uint32_t digit = 0; ++part_of[digit] == cutting->part_count; digit++)
            part_of[digit] = 0;
    }
    return best;
}

static void assert_close(double found, double wanted)
{
    if (!(fabs(found - wanted) <= 1e-9 * fabs(wanted)) || isinf(wanted))
        fail_msg("%.12g is not %.12g", found, wanted);
}

static void annealing_finds_the_best_cut_of_small_graphs(void **state)
{
    (void)state;
    unsigned seed = 1;
    for (uint32_t round = 0; round < 48; round++) {
        uint32_t part_count = 2 + round % 3;
        load_graph_t graph = random_graph(&seed, (uint32_t[]){13, 9, 7}[round % 3]);
        cutting_t cutting = request(&graph, part_count, cost_mixes[round % 4]);
        uint32_t part_of[MOST_VERTICES];
        double seconds = cut_by_annealing(&cutting, part_of).seconds;
        assert_close(seconds, plain_seconds(&cutting, part_of));
        assert_true(seconds <= brute_force_seconds(&cutting) * 1.002);
        load_graph_free(&graph);
    }
}

static void a_short_search_keeps_pins_and_comes_near_the_best(void **state)
{
    (void)state;
    unsigned seed = 2;
    for (uint32_t round = 0; round < 60; round++) {
        load_graph_t graph = random_graph(&seed, 8);
        uint32_t pinned[8];
        for (uint32_t vertex = 0; vertex < 8; vertex++)
            pinned[vertex] = vertex % 2 && below(&seed, 3) ? below(&seed, 3) : NO_PART;
        cutting_t cutting = request(&graph, 3, cost_mixes[round % 4]);
        cutting.pinned = pinned;
        cutting.in_passing = true;
        uint32_t part_of[MOST_VERTICES];
        cut_by_annealing(&cutting, part_of);
        assert_true(plain_seconds(&cutting, part_of) <= brute_force_seconds(&cutting) * 1.1);
        load_graph_free(&graph);
    }
}

static void annealing_is_repeatable_and_never_worse_than_metis(void **state)
{
    (void)state;
    unsigned seed = 3;
    for (uint32_t round = 0; round < 8; round++) {
        load_graph_t graph = random_graph(&seed, 40 + below(&seed, 200));
        cutting_t cutting = request(&graph, 2 + below(&seed, 30), cost_mixes[round % 4]);
        uint32_t first[MOST_VERTICES];
        uint32_t second[MOST_VERTICES];
        double by_metis = cut_by_metis(&cutting, first).seconds;
        assert_close(by_metis, plain_seconds(&cutting, first));
        double annealed = cut_by_annealing(&cutting, first).seconds;
        assert_close(annealed, plain_seconds(&cutting, first));
        assert_true(annealed <= by_metis);
        cut_by_annealing(&cutting, second);
        assert_memory_equal(first, second, graph.vertex_count * sizeof *first);
        load_graph_free(&graph);
    }
}

static void a_draft_agrees_with_a_fresh_count_after_every_move(void **state)
{
    (void)state;
    unsigned seed = 4;
    load_graph_t graph = random_graph(&seed, 150);
    load_graph_t tidy = load_graph_tidy(&graph);
    cutting_t cutting = request(&tidy, 3, cost_mixes[0]);
    uint32_t part_of[MOST_VERTICES] = {1, 2};
    draft_t draft = draft_make(&cutting, part_of);
    for (uint32_t round = 0; round < 2000; round++) {
        draft_move(&draft, below(&seed, 150), below(&seed, 3));
        if (below(&seed, 20) == 0)
            draft_rewind(&draft, draft.history.count / 2);
        cutting_t of_original = request(&graph, 3, cost_mixes[0]);
        assert_close(draft_estimate(&draft).seconds, plain_seconds(&of_original, part_of));
    }
    draft_free(&draft);
    load_graph_free(&tidy);
    load_graph_free(&graph);
}

// Two rings that a light edge joins; their vertices alternate, so that blocks would not do.
static void metis_finds_the_light_edge_whatever_the_scale_of_the_loads(void **state)
{
    (void)state;
    static const double scales[] = {1e-12, 1, 1e15};
    for (size_t i = 0; i < TUTTI_COUNT(scales); i++) {
        load_graph_t graph = load_graph_make(100);
        for (uint32_t vertex = 0; vertex < 100; vertex++) {
            graph.loads[vertex] = scales[i];
            add_edge(&graph, vertex, (vertex + 2) % 100, 9 * scales[i], TUTTI_SECOND);
        }
        add_edge(&graph, 0, 1, scales[i], TUTTI_SECOND);
        cutting_t cutting = request(&graph, 2, cost_mixes[0]);
        uint32_t part_of[MOST_VERTICES];
        estimate_t estimate = cut_by_metis(&cutting, part_of);
        assert_close(estimate.max_remote_events, scales[i]);
        assert_close(estimate.max_events, 50 * scales[i]);
        load_graph_free(&graph);
    }
}

static void on_signal(int number, siginfo_t *information, void *context)
{
    (void)number;
    (void)information;
    (void)context;
}

// A star with one heavy vertex is where METIS leaves parts empty, and says so.
static void metis_fills_every_part_and_leaves_the_process_as_it_was(void **state)
{
    (void)state;
    load_graph_t graph = load_graph_make(40);
    graph.loads[0] = 1e9;
    for (uint32_t vertex = 1; vertex < 40; vertex++)
        add_edge(&graph, 0, vertex, 1, TUTTI_SECOND);
    struct sigaction old;
    sigaction(SIGTERM, &(struct sigaction){.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO},
              &old);
    srandom(7);
    long next_random = random();
    srandom(7);
    FILE *output = tmpfile();
    int real_output = dup(STDOUT_FILENO);
    assert_int_equal(fflush(stdout), 0);
    dup2(fileno(output), STDOUT_FILENO);

    uint32_t faults = 0;
    for (uint32_t part_count = 1; part_count <= 45; part_count++) {
        cutting_t cutting = request(&graph, part_count, cost_mixes[0]);
        uint32_t part_of[MOST_VERTICES];
        faults += cut_by_metis(&cutting, part_of).used_parts != (part_count < 40 ? part_count : 40);
    }

    (void)fflush(stdout);
    dup2(real_output, STDOUT_FILENO);
    close(real_output);
    assert_int_equal(faults, 0);
    assert_int_equal(lseek(fileno(output), 0, SEEK_END), 0);
    assert_int_equal(random(), next_random);
    struct sigaction now;
    sigaction(SIGTERM, &old, &now);
    assert_true(now.sa_sigaction == on_signal);
    assert_int_equal(now.sa_flags & (SA_SIGINFO | SA_RESETHAND), SA_SIGINFO);
    assert_int_equal(fclose(output), 0);
    load_graph_free(&graph);
}

static void a_link_without_delay_is_cut_only_if_it_must_be(void **state)
{
    (void)state;
    load_graph_t chain = load_graph_make(60);
    for (uint32_t vertex = 0; vertex + 1 < 60; vertex++)
        add_edge(&chain, vertex, vertex + 1, 1, vertex == 7 ? TUTTI_SECOND : 0);
    uint32_t part_of[MOST_VERTICES];
    for (int jumps = 0; jumps < 2; jumps++) {
        cutting_t cutting = request(&chain, 2, cost_mixes[1]);
        cutting.model.jumps_idle_time = jumps;
        assert_int_equal(cut_by_annealing(&cutting, part_of).lookahead, TUTTI_SECOND);
        cutting.part_count = 3;
        estimate_t forced = cut_by_annealing(&cutting, part_of);
        assert_int_equal(forced.lookahead, 0);
        assert_int_equal(forced.used_parts, 3);
        assert_close(forced.windows, jumps ? 61 : 1e11);
    }
    load_graph_free(&chain);
}

// Two parts of 1,000 events at 1 ms each, and 2 parts x 100 windows.
static void among_hosts_the_lesser_of_work_and_synchronisation_counts_twice(void **state)
{
    (void)state;
    load_graph_t graph = load_graph_make(2);
    const part_load_t parts[] = {{.events = 1000, .vertex_count = 1},
                                 {.events = 1000, .vertex_count = 1}};
    run_model_t model = {.span = 100 * TUTTI_SECOND, .among_hosts = true};
    model.costs = (costs_t){.event = 1e-3, .sync = 1e-3};
    assert_close(model_estimate_parts(&model, &graph, parts, 2, TUTTI_SECOND).seconds, 1 + 2 * 0.2);
    model.costs.sync = 0.1;
    assert_close(model_estimate_parts(&model, &graph, parts, 2, TUTTI_SECOND).seconds, 2 * 1 + 20);
    load_graph_free(&graph);
}

static void a_graph_in_pieces_is_cut_between_them(void **state)
{
    (void)state;
    load_graph_t graph = load_graph_make(120);
    for (uint32_t vertex = 0; vertex < 120; vertex++)
        add_edge(&graph, vertex, (vertex + 6) % 120, 1, TUTTI_MILLISECOND);
    cutting_t cutting = request(&graph, 4, cost_mixes[0]);
    uint32_t part_of[MOST_VERTICES];
    estimate_t estimate = cut_by_annealing(&cutting, part_of);
    assert_true(estimate.lookahead == TUTTI_NEVER);
    assert_close(estimate.max_events, 40);
    assert_int_equal(estimate.used_parts, 4);
    load_graph_free(&graph);
}

static void equal_vertices_without_edges_go_in_even_blocks(void **state)
{
    (void)state;
    static const uint32_t counts[] = {7, 100, 1000003};
    for (size_t i = 0; i < TUTTI_COUNT(counts); i++) {
        load_graph_t graph = load_graph_make(counts[i]);
        graph.diffuse_load = counts[i];
        graph.diffuse_delay = TUTTI_SECOND;
        uint32_t *part_of = tutti_calloc(counts[i], sizeof *part_of);
        cutting_t cutting = request(&graph, 7, cost_mixes[3]);
        estimate_t estimate = cut_by_annealing(&cutting, part_of);
        uint32_t changes = 0;
        for (uint32_t vertex = 1; vertex < counts[i]; vertex++)
            changes += part_of[vertex] != part_of[vertex - 1];
        assert_int_equal(changes, 6);
        double most = ceil(counts[i] / 7.0);
        assert_close(estimate.max_events, most);
        assert_close(estimate.max_remote_events, 2 * most * (counts[i] - most) / counts[i]);
        assert_close(estimate.windows, 100);
        free(part_of);
        load_graph_free(&graph);
    }
}

// The estimate is 1600 / parts + sync * 100 * parts, or 1600 for one part.
static void the_fastest_count_of_parts_falls_as_synchronising_gets_dearer(void **state)
{
    (void)state;
    load_graph_t graph = load_graph_make(1600);
    graph.diffuse_delay = TUTTI_SECOND;
    static const struct {
        double sync;
        uint32_t parts;
    } cases[] = {{0, 10}, {0.25, 8}, {1, 4}, {3, 2}, {5, 1}};
    for (size_t i = 0; i < TUTTI_COUNT(cases); i++) {
        uint32_t part_of[1600];
        cutting_t cutting = request(&graph, 10, (costs_t){1, 0, cases[i].sync});
        assert_int_equal(cut_fastest(PARTITIONER_ANNEAL, &cutting, part_of).used_parts,
                         cases[i].parts);
        assert_int_equal(part_of[1599], cases[i].parts - 1);
    }
    load_graph_free(&graph);
}

static void loads_and_costs_of_any_size_give_a_sound_cut(void **state)
{
    (void)state;
    static const double sizes[] = {0, 1e-300, 1e308};
    unsigned seed = 5;
    for (size_t i = 0; i < 9; i++) {
        load_graph_t graph = random_graph(&seed, 30);
        for (uint32_t vertex = 0; vertex < 30; vertex++)
            graph.loads[vertex] = sizes[i % 3];
        add_edge(&graph, 0, 1, 0, 1); // twice, so that their sum overflows
        add_edge(&graph, 0, 1, 0, 1);
        for (size_t edge = 0; edge < graph.edges.count; edge++)
            graph.edges.items[edge].load = sizes[i % 3];
        cutting_t cutting = request(&graph, 5, (costs_t){sizes[i / 3], sizes[i / 3], sizes[i / 3]});
        uint32_t part_of[MOST_VERTICES];
        assert_int_equal(cut_by_annealing(&cutting, part_of).used_parts, 5);
        load_graph_free(&graph);
    }
}

static void a_fit_recovers_the_costs_that_made_the_times(void **state)
{
    (void)state;
    observation_t runs[] = {{5e6, 0, 4e3}, {4e6, 4e6, 3e3}, {1e6, 2e5, 2e4}, {4e4, 8e3, 8e3}};
    for (size_t i = 0; i < TUTTI_COUNT(runs); i++)
        runs[i].seconds = 5e-8 * runs[i].max_events + 2e-8 * runs[i].max_remote_events +
                          3e-5 * runs[i].part_windows;
    costs_t costs = fit_costs(runs, TUTTI_COUNT(runs));
    assert_close(costs.event, 5e-8);
    assert_close(costs.remote, 2e-8);
    assert_close(costs.sync, 3e-5);
    runs[2].seconds /= 1.5;
    assert_close(fit_worst_error(costs, runs, TUTTI_COUNT(runs)), 0.5);
}

// Noise made the run with remote events the faster one. With rates of 1 and 2 events a second, the
// least squares lie at (1 + 2) / (1 + 4).
static void a_fit_gives_no_negative_cost(void **state)
{
    (void)state;
    static const observation_t runs[] = {{1, 0, 0, 1}, {1, 1, 0, 0.5}};
    costs_t costs = fit_costs(runs, TUTTI_COUNT(runs));
    assert_close(costs.event, 0.6);
    assert_true(costs.remote == 0 && costs.sync == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(annealing_finds_the_best_cut_of_small_graphs),
        cmocka_unit_test(a_short_search_keeps_pins_and_comes_near_the_best),
        cmocka_unit_test(annealing_is_repeatable_and_never_worse_than_metis),
        cmocka_unit_test(a_draft_agrees_with_a_fresh_count_after_every_move),
        cmocka_unit_test(metis_finds_the_light_edge_whatever_the_scale_of_the_loads),
        cmocka_unit_test(metis_fills_every_part_and_leaves_the_process_as_it_was),
        cmocka_unit_test(a_link_without_delay_is_cut_only_if_it_must_be),
        cmocka_unit_test(among_hosts_the_lesser_of_work_and_synchronisation_counts_twice),
        cmocka_unit_test(a_graph_in_pieces_is_cut_between_them),
        cmocka_unit_test(equal_vertices_without_edges_go_in_even_blocks),
        cmocka_unit_test(the_fastest_count_of_parts_falls_as_synchronising_gets_dearer),
        cmocka_unit_test(loads_and_costs_of_any_size_give_a_sound_cut),
        cmocka_unit_test(a_fit_recovers_the_costs_that_made_the_times),
        cmocka_unit_test(a_fit_gives_no_negative_cost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
