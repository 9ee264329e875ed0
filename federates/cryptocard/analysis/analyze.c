#include "analyze.h"

#include "../card.h"
#include "issm.h"
#include "plan.h"

#include <math.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/number.h>

// For each solution: about two seconds at the most.
static const effort_t full_effort = {.tolerance = 1e-10, .steps = 3e8};

// A count of states above this is not worth reading.
#define COUNTLESS 1e15

typedef struct path {
    char text[64];
} path_t;

static path_t path_of(const char *object, const char *name)
{
    path_t path;
    (void)snprintf(path.text, sizeof path.text, "%s.%s", object, name);
    return path;
}

static void put(tutti_t *self, const char *object, const char *name, double value)
{
    tutti_put_number(self, path_of(object, name).text, value);
}

TUTTI_PRINTF(4)
static void say(tutti_t *self, const char *object, const char *name, const char *format, ...)
{
    char text[TUTTI_MAX_NOTICE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    tutti_put_text(self, path_of(object, name).text, text);
}

// ---- The load, and where the scenario departs from the theory

static void put_load(tutti_t *self, const model_t *model)
{
    double rate = model_packet_rate(model);
    double units = (double)model_busy_units(model, model->capacity);
    put(self, "load", "packet_rate", rate);
    put(self, "load", "host", rate / model->read_rate);
    put(self, "load", "card", rate * model->service_time / units);
    if (chain_count_states(model) < COUNTLESS)
        put(self, "load", "states", chain_count_states(model));
    if (rate * model->service_time >= units)
        say(self, "load", "note",
            "The card is overloaded: the packets need %.4g units, and it has %.0f to use.",
            rate * model->service_time, units);
}

static bool is_exponential(const tutti_distribution_t *time)
{
    bool one_stage = time->law == TUTTI_EXPONENTIAL ||
                     (time->law == TUTTI_ERLANG && time->a == 1) ||
                     (time->law == TUTTI_WEIBULL && time->b == 1);
    return one_stage && time->shift == 0;
}

static void put_departures(tutti_t *self, const workload_t *workload, const model_t *model)
{
    const setup_t *setup = workload->setup;
    bool times_out = false;
    bool times_tasks = false;
    for (size_t i = 0; i < setup->group_count; i++) {
        const group_t *group = &setup->groups[i];
        if (workload_count(workload, i) > 0) {
            times_out |= group->timeout != TUTTI_NEVER && group->batch > 1;
            times_tasks |= workload_mean_time(&group->task_time) > 0;
        }
    }
    if (times_tasks || (model->service_time > 0 && !is_exponential(&workload->config->service)))
        say(self, "departures", "service",
            "A packet's time on a unit is taken as exponential, with its mean of %.4g s.",
            model->service_time);
    if (times_out)
        say(self, "departures", "timeout", "Packets are taken to leave full, with no timeout.");
    if (setup->return_path.host_queue > 0)
        say(self, "departures", "return_path", "The figures are one-way, with no return path.");
    if (tutti_connected(self, PORT_REQUEST))
        say(self, "departures", "request", "Tasks from the request port are not counted.");
}

// ---- The two solutions

static void put_card(tutti_t *self, const char *method, const figures_t *figures)
{
    put(self, method, "card_blocking", figures->card_blocking);
    put(self, method, "card_sojourn", figures->card_sojourn);
    put(self, method, "utilisation", figures->utilisation);
}

static void put_figures(tutti_t *self, const char *method, const workload_t *workload,
                        const figures_t *figures)
{
    double batch_wait = workload_demand(workload).batch_wait;
    put(self, method, "rejection", figures->rejection);
    put(self, method, "delay", figures_delay(figures));
    put(self, method, "host_blocking", figures->host_blocking);
    put(self, method, "host_sojourn", figures->host_sojourn);
    put_card(self, method, figures);
    put(self, method, "batch_wait", batch_wait);
    // Rejected tasks count in this sum but not in the simulation's mean, so it errs with them.
    put(self, method, "response_mean", batch_wait + figures_delay(figures));
}

static bool has_figures(chain_outcome_t outcome)
{
    return outcome == CHAIN_SOLVED || outcome == CHAIN_ROUGH;
}

static void put_note(tutti_t *self, const char *method, chain_outcome_t outcome)
{
    if (outcome == CHAIN_ROUGH)
        say(self, method, "note",
            "These figures are rough: the chain settles slowly, and was left when they moved by "
            "less than %g%%.",
            100 * CHAIN_ROUGH_TOLERANCE);
    else if (outcome == CHAIN_TOO_LARGE)
        say(self, method, "note",
            "The chain is too large: the limits are %d states and %d phases. Use \"tutti run\".",
            CHAIN_MAX_STATES, CHAIN_MAX_PHASES);
    else if (outcome == CHAIN_TOO_SLOW)
        say(self, method, "note",
            "The chain settles too slowly to solve in a few seconds. Use \"tutti run\".");
}

static void put_issm(tutti_t *self, const workload_t *workload, const model_t *model)
{
    figures_t figures = issm_card(model);
    if (!issm_host_is_stable(model)) {
        put_card(self, "issm", &figures);
        say(self, "issm", "note",
            "The host is overloaded and has no solution: %.6g packets arrive a second, and %.6g "
            "are read.",
            model_packet_rate(model), model->read_rate);
        return;
    }
    backlog_t backlog;
    effort_t effort = full_effort;
    chain_outcome_t outcome = geometric_solve(model, &backlog)
                                  ? CHAIN_SOLVED
                                  : issm_backlog_by_chain(model, &effort, &backlog);
    if (has_figures(outcome)) {
        figures = issm_combine(model, backlog);
        put_figures(self, "issm", workload, &figures);
    } else {
        put_card(self, "issm", &figures);
    }
    put_note(self, "issm", outcome);
}

static void put_exact(tutti_t *self, const workload_t *workload, const model_t *model)
{
    figures_t figures;
    effort_t effort = full_effort;
    chain_outcome_t outcome = chain_solve(model, &effort, &figures, NULL);
    if (has_figures(outcome))
        put_figures(self, "exact", workload, &figures);
    put_note(self, "exact", outcome);
}

// ---- The plan

// Returns the number of domains.
static double put_domains(tutti_t *self, const char *object, workload_t workload, size_t size)
{
    size_t groups = workload.setup->group_count;
    double *counts = tutti_calloc(groups, sizeof *counts);
    double domains = 0;
    workload.size = size;
    for (size_t i = 0; i < groups; i++) {
        counts[i] = (double)workload_count(&workload, i);
        domains += counts[i];
    }
    put(self, object, "domains", domains);
    if (groups > 1)
        tutti_put_numbers(self, path_of(object, "counts").text, counts, groups);
    free(counts);
    return domains;
}

static void put_choice(tutti_t *self, const char *object, const choice_t *choice, const char *none)
{
    if (choice->number == 0) {
        say(self, object, "note", "%s",
            choice->exact ? none : "The chain is too large to find one. Use \"tutti sweep\".");
        return;
    }
    put(self, object, "rejection", choice->figures.rejection);
    put(self, object, "delay", figures_delay(&choice->figures));
    if (!choice->exact)
        say(self, object, "note",
            "This errs on the safe side, as the full chain is too large. Try for better with "
            "\"tutti sweep\".");
}

static void put_verdict(tutti_t *self, double domains, bool exact)
{
    const limits_t *limits = &((const config_t *)self->config)->plan;
    const setup_t *setup = self->shared;
    const char *noun = domains == 1 ? "such domain" : "such domains";
    if (setup->group_count > 1)
        noun = "domains in this mix";
    bool timed = limits->max_delay != TUTTI_NEVER;
    say(self, "plan", "verdict", "This card carries %s%.0f %s at a rejection under %g%s%s.",
        exact ? "" : "at least ", domains, noun, limits->max_rejection,
        timed ? " and a delay under " : "", timed ? tutti_show_time(limits->max_delay).text : "");
}

static void put_most_domains(tutti_t *self, const workload_t *workload)
{
    const char *object = "plan.most_domains";
    choice_t choice = plan_most_domains(workload);
    if (choice.number > 0 || choice.exact)
        put_verdict(self, put_domains(self, object, *workload, choice.number), choice.exact);
    put_choice(self, object, &choice, "The fewest domains already break the limits.");
}

static void put_fewest_units(tutti_t *self, const workload_t *workload)
{
    const char *object = "plan.fewest_units";
    choice_t choice = plan_fewest_units(workload);
    if (choice.number > 0)
        put(self, object, "units", (double)choice.number);
    put_choice(self, object, &choice,
               "No number of units is enough; raise read_rate, host_queue or capacity.");
}

static void put_operating_point(tutti_t *self, const workload_t *workload, const model_t *model)
{
    const char *object = "plan.operating_point";
    if (model->service_time == 0) {
        say(self, object, "note", "The card takes no time, so no read rate balances it.");
        return;
    }
    choice_t choice = plan_operating_point(workload);
    if (choice.number > 0) {
        put_domains(self, object, *workload, choice.number);
        put(self, object, "read_rate", choice.read_rate);
    }
    put_choice(self, object, &choice, "At balance, the fewest domains already break the limits.");
}

static void put_equal_batches(tutti_t *self, const workload_t *workload)
{
    size_t groups = workload->setup->group_count;
    double *batches = tutti_calloc(groups, sizeof *batches);
    if (plan_equal_batches(workload, batches))
        tutti_put_numbers(self, "plan.equal_work.batches", batches, groups);
    free(batches);
}

void analyze_card(tutti_t *self)
{
    workload_t workload = workload_of(self->config, self->shared);
    if (workload.size == 0) {
        say(self, "load", "note",
            "No domain has a rate, and tasks from the port are known only in a run.");
        return;
    }
    bool exact;
    model_t model = workload_model(&workload, INFINITY, &exact);
    put_load(self, &model);
    put_departures(self, &workload, &model);
    put_issm(self, &workload, &model);
    put_exact(self, &workload, &model);
    if (tutti_given(self, "plan")) {
        put_most_domains(self, &workload);
        put_fewest_units(self, &workload);
        put_operating_point(self, &workload, &model);
    }
    put_equal_batches(self, &workload);
    workload_free_model(&model);
}
