// Each question is a search for the last of some candidates that keeps the limits. The search runs
// twice: with Poisson packets, which costs next to nothing and errs on the safe side, and then
// onward from that answer with as many stages as the solver can take.
#include "plan.h"

#include "issm.h"

#include <math.h>

// For each question: under a second.
static const effort_t plan_effort = {.tolerance = 1e-6, .steps = 1.5e8};

enum {
    MAX_TRIAL_STATES = 1000000,
    MAX_BALANCE_PHASES = 2000, // a balance takes several solutions
    BALANCE_ROUNDS = 20,
    BISECTIONS = 32,
};

#define BALANCE_TOLERANCE 1e-4

typedef enum question { OPERATING_POINT, MOST_DOMAINS, FEWEST_UNITS } question_t;

// Candidates count from 1, which is the easiest: the least workload, or the most units.
typedef struct search {
    workload_t workload;
    question_t question;
    size_t candidates;
    effort_t effort;
    double factor; // of the last balance, or 0; see judge_at_balance
} search_t;

typedef struct trial {
    bool passes;
    bool exact;
    double read_rate;
    figures_t figures;
} trial_t;

static bool keeps_limits(const limits_t *limits, const figures_t *figures)
{
    return figures->rejection <= limits->max_rejection &&
           (limits->max_delay == TUTTI_NEVER ||
            figures_delay(figures) <= tutti_to_seconds(limits->max_delay));
}

// What the card cannot serve it rejects, however evenly the packets come.
static bool is_hopeless(const search_t *search, const model_t *model)
{
    double needed = model_packet_rate(model) * (1 - search->workload.config->plan.max_rejection);
    return needed * model->service_time > (double)model_busy_units(model, model->capacity) ||
           (search->question != OPERATING_POINT && needed > model->read_rate);
}

// The read rate at which the card's sojourn equals factor / (read rate - packet rate). The card's
// sojourn lies between one service time and `capacity` of them.
static double balance_against(search_t *search, model_t model, double factor)
{
    double packet_rate = model_packet_rate(&model);
    double high = factor / model.service_time;
    double low = high / (double)model.capacity;
    for (int i = 0; i < BISECTIONS; i++) {
        double spare_rate = sqrt(low * high);
        model.read_rate = packet_rate + spare_rate;
        if (issm_card(&model).card_sojourn * spare_rate > factor)
            high = spare_rate;
        else
            low = spare_rate;
    }
    search->effort.steps -= (double)(BISECTIONS * model.capacity);
    return model.read_rate;
}

// The host's sojourn is a factor over (read rate - packet rate): 1 for Poisson packets, down to 1/2
// for even ones. That factor changes so little with the read rate that a few rounds settle it, and
// so little between candidates that each starts from the last one's.
static bool judge_at_balance(search_t *search, model_t *model, figures_t *figures)
{
    double factor = search->factor > 0 ? search->factor : 1;
    for (int round = 0; round < BALANCE_ROUNDS && search->effort.steps > 0; round++) {
        model->read_rate = balance_against(search, *model, factor);
        backlog_t backlog;
        if (!issm_host_is_stable(model) ||
            issm_backlog_by_chain(model, &search->effort, &backlog) != CHAIN_SOLVED)
            return false;
        *figures = issm_combine(model, backlog);
        if (fabs(figures->host_sojourn / figures->card_sojourn - 1) < BALANCE_TOLERANCE)
            return true;
        factor = figures->host_sojourn * (model->read_rate - model_packet_rate(model));
        search->factor = factor;
    }
    return false;
}

// False if the solver cannot tell.
static bool judge(search_t *search, model_t *model, figures_t *figures)
{
    if (search->question == OPERATING_POINT)
        return judge_at_balance(search, model, figures);
    return chain_solve(model, &search->effort, figures, NULL) == CHAIN_SOLVED;
}

static size_t number_of(const search_t *search, size_t candidate)
{
    return search->question == FEWEST_UNITS ? search->candidates + 1 - candidate : candidate;
}

static trial_t try_candidate(search_t *search, size_t candidate, double max_phases)
{
    workload_t workload = search->workload;
    if (search->question != FEWEST_UNITS)
        workload.size = candidate;
    trial_t trial = {0};
    model_t model = workload_model(&workload, max_phases, &trial.exact);
    if (search->question == FEWEST_UNITS)
        model.units = number_of(search, candidate);

    if (is_hopeless(search, &model))
        trial.exact = true;
    else if (judge(search, &model, &trial.figures))
        trial.passes = keeps_limits(&workload.config->plan, &trial.figures);
    else
        trial.exact = false;
    trial.read_rate = model.read_rate;
    workload_free_model(&model);
    return trial;
}

// Strides upward from `first` until a candidate fails, then halves the gap.
static choice_t find_last(search_t *search, size_t first, double max_phases)
{
    size_t passing = 0;
    size_t failing = search->candidates + 1;
    trial_t passed = {.exact = true};
    trial_t failed = {.exact = search->question == FEWEST_UNITS}; // there is no fewer than 1
    for (size_t candidate = first, stride = 1; failing - passing > 1; stride *= 2) {
        trial_t trial = try_candidate(search, candidate, max_phases);
        if (trial.passes) {
            passing = candidate;
            passed = trial;
        } else {
            failing = candidate;
            failed = trial;
        }
        size_t half = (failing - passing) / 2;
        candidate = passing + (failing > search->candidates && stride < half ? stride : half);
    }
    return (choice_t){passing, passed.exact && failed.exact, passed.read_rate, passed.figures};
}

static choice_t answer(search_t search, size_t guess, double max_phases)
{
    choice_t choice = find_last(&search, guess, 1);
    if (!choice.exact) {
        choice_t closer = find_last(&search, choice.number ? choice.number : guess, max_phases);
        if (closer.exact || closer.number >= choice.number)
            choice = closer;
    }
    if (choice.number > 0)
        choice.number = number_of(&search, choice.number);
    return choice;
}

static double max_trial_phases(const config_t *config)
{
    double cells = (double)((config->host_queue + 1) * (config->capacity + 1));
    return fmin(fmax(MAX_TRIAL_STATES / cells, 1), CHAIN_MAX_PHASES);
}

choice_t plan_operating_point(const workload_t *workload)
{
    search_t search = {*workload, OPERATING_POINT, MAX_DOMAINS, plan_effort};
    return answer(search, 1, MAX_BALANCE_PHASES);
}

choice_t plan_most_domains(const workload_t *workload)
{
    search_t search = {*workload, MOST_DOMAINS, MAX_DOMAINS, plan_effort};
    return answer(search, 1, max_trial_phases(workload->config));
}

// The guess is one unit more than the work needs.
choice_t plan_fewest_units(const workload_t *workload)
{
    search_t search = {*workload, FEWEST_UNITS, workload->config->capacity, plan_effort};
    double units = fmin(ceil(workload_demand(workload).units) + 1, (double)search.candidates);
    return answer(search, number_of(&search, (size_t)units), max_trial_phases(workload->config));
}

bool plan_equal_batches(const workload_t *workload, double *batches)
{
    const setup_t *setup = workload->setup;
    double work = 0;
    double packets = 0;
    double shortest = INFINITY;
    double longest = 0;
    for (size_t i = 0; i < setup->group_count; i++) {
        const group_t *group = &setup->groups[i];
        double task_time = workload_mean_time(&group->task_time);
        if (task_time == 0)
            continue;
        double tasks = (double)workload_count(workload, i) * group->rate;
        work += tasks * task_time;
        packets += tasks / (double)group->batch;
        shortest = fmin(shortest, task_time);
        longest = fmax(longest, task_time);
    }
    if (shortest >= longest)
        return false;

    // A whole number of the longest tasks, since rounding would err the most for those.
    double packet_work = longest * fmax(round(packets > 0 ? work / packets / longest : 1), 1);
    for (size_t i = 0; i < setup->group_count; i++) {
        double task_time = workload_mean_time(&setup->groups[i].task_time);
        batches[i] = task_time > 0 ? fmin(round(packet_work / task_time), MAX_BATCH)
                                   : (double)setup->groups[i].batch;
    }
    return true;
}
