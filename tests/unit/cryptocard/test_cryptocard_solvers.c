#include "analysis/arrivals.h"
#include "analysis/issm.h"
#include "analysis/lapack.h"

#include "card_test.h"

#include <sched.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>

enum { MOST_SOURCES = 3, MOST_PLAIN_STATES = 250 };

static const effort_t ample = {.tolerance = 1e-11, .steps = 1e9};

static figures_t solve(const model_t *model)
{
    effort_t effort = ample;
    figures_t figures;
    assert_int_equal(chain_solve(model, &effort, &figures, NULL), CHAIN_SOLVED);
    return figures;
}

static void assert_same_figures(figures_t found, figures_t wanted, double tolerance)
{
    assert_near(found.host_blocking, wanted.host_blocking, tolerance);
    assert_near(found.card_blocking, wanted.card_blocking, tolerance);
    assert_near(found.rejection, wanted.rejection, tolerance);
    assert_near(found.host_sojourn, wanted.host_sojourn, tolerance);
    assert_near(found.card_sojourn, wanted.card_sojourn, tolerance);
    assert_near(found.utilisation, wanted.utilisation, tolerance);
}

// The loads of host and card lie between 1 / `spread` and `spread`.
static model_t random_model(uint64_t *seed, source_t *sources, size_t longest, double spread)
{
    model_t model = {sources, next_count(seed, MOST_SOURCES), next_count(seed, longest)};
    for (size_t i = 0; i < model.source_count; i++)
        sources[i] =
            (source_t){next_count(seed, 3), next_count(seed, 5), next_between(seed, 1, 30)};
    model.capacity = next_count(seed, longest);
    model.units = next_count(seed, model.capacity + 1);
    double rate = model_packet_rate(&model);
    model.read_rate = rate / next_between(seed, 1 / spread, spread);
    model.service_time = next_between(seed, 1 / spread, spread) * (double)model.units / rate;
    return model;
}

// ---- A plain reference: a stage for every single stream, and elimination in a full matrix.

typedef struct plain {
    size_t states, cells, columns;
    double *rates;        // from state to state
    double *packet_rates; // in each state
} plain_t;

static double plain_states(const model_t *model)
{
    double states = (double)((model->host_queue + 1) * (model->capacity + 1));
    for (size_t i = 0; i < model->source_count; i++)
        states *= pow((double)model->sources[i].stages, (double)model->sources[i].count);
    return states;
}

static void add_plain_moves(plain_t *plain, const model_t *model, size_t state)
{
    double *to = &plain->rates[state * plain->states];
    size_t in_fifo = state % plain->cells / plain->columns;
    size_t on_card = state % plain->columns;
    size_t stride = plain->cells;
    for (const source_t *s = model->sources; s < model->sources + model->source_count; s++)
        for (size_t stream = 0; stream < s->count; stream++, stride *= s->stages) {
            size_t stage = state / stride % s->stages;
            if (stage + 1 < s->stages) {
                to[state + stride] += s->rate;
                continue;
            }
            plain->packet_rates[state] += s->rate;
            to[state - stage * stride + (in_fifo < model->host_queue ? plain->columns : 0)] +=
                s->rate;
        }
    if (in_fifo > 0)
        to[state - plain->columns + (on_card < model->capacity)] += model->read_rate;
    if (on_card > 0)
        to[state - 1] += fmin((double)on_card, (double)model->units) / model->service_time;
}

// Not scaled to a sum of 1.
static double *plain_weights(const plain_t *plain)
{
    size_t n = plain->states;
    double *rates = plain->rates;
    for (size_t k = n - 1; k > 0; k--) {
        double exit_rate = 0;
        for (size_t j = 0; j < k; j++)
            exit_rate += rates[k * n + j];
        for (size_t i = 0; i < k; i++) {
            rates[i * n + k] /= exit_rate;
            for (size_t j = 0; j < k && rates[i * n + k] > 0; j++)
                rates[i * n + j] += rates[i * n + k] * rates[k * n + j];
        }
    }
    double *weights = tutti_calloc(n, sizeof *weights);
    weights[0] = 1;
    for (size_t k = 1; k < n; k++)
        for (size_t i = 0; i < k; i++)
            weights[k] += weights[i] * rates[i * n + k];
    return weights;
}

static figures_t plain_figures(const plain_t *plain, const model_t *model, const double *weights)
{
    struct {
        double time, offered, turned_away, reads, refused, in_fifo, on_card, served;
    } sum = {0};
    for (size_t state = 0; state < plain->states; state++) {
        double weight = weights[state];
        size_t in_fifo = state % plain->cells / plain->columns;
        size_t on_card = state % plain->columns;
        sum.time += weight;
        sum.offered += weight * plain->packet_rates[state];
        sum.turned_away += in_fifo == model->host_queue ? weight * plain->packet_rates[state] : 0;
        sum.reads += in_fifo > 0 ? weight * model->read_rate : 0;
        sum.refused += in_fifo > 0 && on_card == model->capacity ? weight * model->read_rate : 0;
        sum.in_fifo += weight * (double)in_fifo;
        sum.on_card += weight * (double)on_card;
        sum.served += weight * fmin((double)on_card, (double)model->units) / model->service_time;
    }
    return (figures_t){
        .host_blocking = sum.turned_away / sum.offered,
        .card_blocking = sum.refused / sum.reads,
        .rejection = (sum.turned_away + sum.refused) / sum.offered,
        .host_sojourn = sum.in_fifo / sum.reads,
        .card_sojourn = sum.on_card / sum.served,
        .utilisation = sum.served * model->service_time / sum.time / (double)model->units,
    };
}

static figures_t solve_plainly(const model_t *model)
{
    plain_t plain = {(size_t)plain_states(model), .columns = model->capacity + 1};
    plain.cells = (model->host_queue + 1) * plain.columns;
    plain.rates = tutti_calloc(plain.states * plain.states, sizeof(double));
    plain.packet_rates = tutti_calloc(plain.states, sizeof(double));
    for (size_t state = 0; state < plain.states; state++)
        add_plain_moves(&plain, model, state);
    double *weights = plain_weights(&plain);
    figures_t figures = plain_figures(&plain, model, weights);
    free(weights);
    free(plain.rates);
    free(plain.packet_rates);
    return figures;
}

// ---- Closed forms

// M/M/n/N, with its figures in those of the card.
static figures_t markovian_queue(double rate, double service_time, size_t units, size_t room)
{
    double weight = 1;
    double total = 1;
    double held = 0;
    for (size_t k = 1; k <= room; k++) {
        weight *= rate * service_time / fmin((double)k, (double)units);
        total += weight;
        held += (double)k * weight;
    }
    double admitted = rate * (total - weight);
    return (figures_t){.card_blocking = weight / total,
                       .card_sojourn = held / admitted,
                       .utilisation = admitted / total * service_time / (double)units};
}

// In Erlang/M/1 an arrival finds k packets with probability (1 - root) root^k.
static double erlang_root(const source_t *source, double read_rate)
{
    double root = 0;
    for (int i = 0; i < 10000; i++)
        root = pow(source->rate / (source->rate + read_rate * (1 - root)), (double)source->stages);
    return root;
}

// ---- Tests

static void equal_domains_are_lumped(void **state)
{
    (void)state;
    model_t model = {&(source_t){4, 8, 110}, 1, 16, 60, 4, 16, 0.05};
    assert_near(arrivals_count_phases(&model), 330, 0);
    assert_near(chain_count_states(&model), 95370, 0);
}

static void the_chain_agrees_with_one_that_lumps_nothing(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 150;) {
        source_t sources[MOST_SOURCES];
        model_t model = random_model(&seed, sources, 7, trial % 2 ? 2 : 1000);
        if (plain_states(&model) > MOST_PLAIN_STATES)
            continue;
        assert_same_figures(solve(&model), solve_plainly(&model), 1e-7);
        trial++;
    }
}

// Such queues are too long to have their cells corrected in every round.
static void the_chain_keeps_its_flows_in_balance_with_long_queues(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 12;) {
        source_t sources[MOST_SOURCES];
        model_t model = random_model(&seed, sources, 45, trial % 2 ? 2 : 300);
        if (chain_count_states(&model) > 6000 || model.host_queue < 25 || model.capacity < 25)
            continue;
        figures_t figures = solve(&model);
        double served = figures.utilisation * (double)model.units / model.service_time;
        assert_near(served, model_packet_rate(&model) * (1 - figures.rejection), 1e-6);
        model.service_time = 0;
        assert_near(figures.host_blocking, solve(&model).host_blocking, 1e-6);
        trial++;
    }
}

static void the_host_of_poisson_packets_is_m_m_1_k_down_to_tiny_probabilities(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 50; trial++) {
        source_t source = {1, 1, next_between(&seed, 0.1, 200)};
        model_t model = {&source, 1, next_count(&seed, 60), 60, 2, 5, 0.02};
        figures_t wanted = markovian_queue(source.rate, 1 / model.read_rate, 1, model.host_queue);
        figures_t found = solve(&model);
        assert_near(found.host_blocking, wanted.card_blocking, 1e-9);
        assert_near(found.host_sojourn, wanted.card_sojourn, 1e-9);
    }
}

static void a_card_behind_a_host_that_is_never_idle_is_m_m_n_n(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int trial = 0; trial < 50; trial++) {
        model_t model = {&(source_t){2, 2, 6000}, 1, 40, 60};
        model.capacity = next_count(&seed, 30);
        model.units = next_count(&seed, model.capacity);
        model.service_time = next_between(&seed, 1e-4, 1);
        figures_t wanted = markovian_queue(60, model.service_time, model.units, model.capacity);
        assert_same_figures(issm_card(&model), wanted, 1e-11);
        figures_t found = solve(&model);
        assert_near(found.card_blocking, wanted.card_blocking, 1e-8);
        assert_near(found.card_sojourn, wanted.card_sojourn, 1e-8);
        assert_near(found.utilisation, wanted.utilisation, 1e-8);
    }
}

static void the_unbounded_host_of_one_domain_is_erlang_m_1(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int trial = 0; trial < 40; trial++) {
        source_t source = {1, next_count(&seed, 20)};
        double load = 1 - next_between(&seed, 0.02, 0.9);
        source.rate = load * 60 * (double)source.stages;
        model_t model = {&source, 1, next_count(&seed, load > 0.8 ? 300 : 16), 60, 1, 1};
        double root = erlang_root(&source, model.read_rate);
        backlog_t backlog;
        assert_true(geometric_solve(&model, &backlog));
        assert_near(backlog.mean, load / (1 - root), 1e-9);
        assert_near(backlog.at_bound, load * (1 - root) * pow(root, (double)model.host_queue - 1),
                    1e-8);
    }
}

static void a_host_on_the_brink_of_overload_is_still_solved(void **state)
{
    (void)state;
    model_t model = {&(source_t){1, 1, 60 * (1 - 1e-8)}, 1, 16, 60, 1, 1};
    backlog_t backlog;
    assert_true(issm_host_is_stable(&model));
    assert_true(geometric_solve(&model, &backlog));
    assert_near(backlog.mean, 1e8, 1e-6);
    model.sources[0] = (source_t){3, 3, 60};
    assert_false(issm_host_is_stable(&model));
}

static void the_matrix_geometric_solution_agrees_with_a_long_chain(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int trial = 0; trial < 60;) {
        source_t sources[MOST_SOURCES];
        model_t model = random_model(&seed, sources, 16, trial % 2 ? 3 : 300);
        if (arrivals_count_phases(&model) > 60 || model_packet_rate(&model) > 0.9 * model.read_rate)
            continue;
        backlog_t found;
        backlog_t wanted;
        effort_t effort = ample;
        assert_true(geometric_solve(&model, &found));
        assert_int_equal(issm_backlog_by_chain(&model, &effort, &wanted), CHAIN_SOLVED);
        assert_near(found.mean, wanted.mean, 1e-7);
        assert_near(found.at_bound, wanted.at_bound, 1e-7);
        trial++;
    }
}

static void probabilities_beyond_the_range_of_a_double_do_no_harm(void **state)
{
    (void)state;
    source_t source = {1, 2, 2};
    model_t model = {&source, 1, 2000, 60, 1, 3, 0.05};
    assert_near(solve(&model).host_blocking, 0, 0);
    assert_near(solve(&model).host_sojourn, 1 / (60 * (1 - erlang_root(&source, 60))), 1e-9);
    source.rate = 1200;
    assert_near(solve(&model).host_blocking, 0.9, 1e-9);
    source = (source_t){1200, 2, 0.05}; // its rarest phase has a share of 2^-1200
    model.host_queue = 3;
    model.service_time = 0;
    assert_near(solve(&model).host_blocking, markovian_queue(30, 1.0 / 60, 1, 3).card_blocking,
                1e-2);
}

static void the_solver_stops_at_its_limits(void **state)
{
    (void)state;
    figures_t figures;
    effort_t effort = {.tolerance = 1e-10, .steps = 5e5};
    model_t model = {&(source_t){4, 8, 110}, 1, 16, 60, 4, 16, 0.05};
    assert_int_equal(chain_solve(&model, &effort, &figures, NULL), CHAIN_TOO_SLOW);
    model.sources[0] = (source_t){1000000, 65536, 1};
    assert_int_equal(chain_solve(&model, &effort, &figures, NULL), CHAIN_TOO_LARGE);
}

// A slow stream beside a fast one takes hundreds of rounds to settle.
static void figures_that_are_called_rough_are_near_the_truth(void **state)
{
    (void)state;
    source_t sources[] = {{1, 1, 40}, {2, 8, 5}};
    model_t model = {sources, 2, 8, 60, 4, 8, 0.05};
    figures_t truth = solve(&model);
    int rough = 0;
    for (int doublings = 0; doublings < 8; doublings++) {
        figures_t found;
        effort_t effort = {ample.tolerance, 2e4 * (1 << doublings)};
        if (chain_solve(&model, &effort, &found, NULL) != CHAIN_ROUGH)
            continue;
        rough++;
        assert_true(fabs(found.rejection / truth.rejection - 1) < CHAIN_ROUGH_TOLERANCE);
        assert_true(fabs(figures_delay(&found) / figures_delay(&truth) - 1) <
                    CHAIN_ROUGH_TOLERANCE);
    }
    assert_in_range(rough, 1, 6);
}

static void loading_lapack_leaves_the_caller_its_processors(void **state)
{
    (void)state;
    cpu_set_t before;
    cpu_set_t after;
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    free(lapack_open());
    assert_int_equal(sched_getaffinity(0, sizeof after, &after), 0);
    assert_true(CPU_EQUAL(&before, &after));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_that_are_called_rough_are_near_the_truth),
        cmocka_unit_test(loading_lapack_leaves_the_caller_its_processors),
        cmocka_unit_test(equal_domains_are_lumped),
        cmocka_unit_test(the_chain_agrees_with_one_that_lumps_nothing),
        cmocka_unit_test(the_chain_keeps_its_flows_in_balance_with_long_queues),
        cmocka_unit_test(the_host_of_poisson_packets_is_m_m_1_k_down_to_tiny_probabilities),
        cmocka_unit_test(a_card_behind_a_host_that_is_never_idle_is_m_m_n_n),
        cmocka_unit_test(the_unbounded_host_of_one_domain_is_erlang_m_1),
        cmocka_unit_test(a_host_on_the_brink_of_overload_is_still_solved),
        cmocka_unit_test(the_matrix_geometric_solution_agrees_with_a_long_chain),
        cmocka_unit_test(probabilities_beyond_the_range_of_a_double_do_no_harm),
        cmocka_unit_test(the_solver_stops_at_its_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
