#include "launch/venue.h"

#include "base/processors.h"
#include "launch/hosts/conductor.h"
#include "launch/hosts/invitation.h"
#include "launch/hosts/net_module.h"
#include "launch/plan.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>

struct venue {
    venue_options_t options;
    const net_t *net; // NULL if all is in this process
    seating_t seating;
    program_t *programs;   // one a federate
    stand_in_t *stand_ins; // likewise; NULL if there is no program
    tutti_arena_t arena;
};

static bool has_programs(const scenario_t *scenario)
{
    for (uint32_t i = 0; i < scenario->federate_count; i++)
        if (scenario->federates[i].program)
            return true;
    return false;
}

static bool check_options(const venue_options_t *options, problem_t *problem)
{
    if (options->hosts_join && options->processes)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--processes: the RTI waits for the scenario's hosts and starts none; "
                           "leave it out, or use \"tutti run\"");
    if (!options->hosts_join && (keys_are_given(&options->keys) || options->carry))
        return problem_set(
            problem, STATUS_BAD_INPUT,
            "certificates and --carry are for hosts that join by themselves; add --rti");
    if (options->timeout < TUTTI_SECOND)
        return problem_set(problem, STATUS_BAD_INPUT, "--timeout: give 1s or more, or \"never\"");
    return !options->listen || net_check_address(options->listen, "--listen", problem);
}

static bool seat_guests(venue_t *venue, const scenario_t *scenario, problem_t *problem)
{
    const char *carry = venue->options.carry;
    seating_t *seating = &venue->seating;
    seating_name(seating, scenario, scenario->host_count ? scenario->host_count : 1);
    if (scenario->host_count == 0 && !has_programs(scenario))
        return problem_at(problem, (place_t){.file = scenario->file},
                          "there are no hosts to wait for; add \"hosts\": {\"a\": {}, \"b\": {}}, "
                          "or use \"tutti run\"");
    size_t carried = carry ? tutti_names_find(&seating->hosts, carry, strlen(carry)) : 0;
    if (carried == TUTTI_NO_NAME)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--carry: the scenario has no host \"%s\"; name one of its \"hosts\"",
                           carry);
    if (carry || scenario->host_count == 0)
        seating->carried = (uint32_t)carried;
    return true;
}

// The run's own process plays the first host, which saves a hop. But nothing can restart that
// process, so a run that asks for checkpoints keeps its federates out of it.
static void seat_own(venue_t *venue, const scenario_t *scenario)
{
    const venue_options_t *options = &venue->options;
    uint32_t count = options->cluster.size ? options->cluster.size : options->processes;
    if (count == 0)
        count = scenario->host_count ? scenario->host_count : 1;
    seating_name(&venue->seating, scenario, count);
    if (count == 1 || options->cluster.size || !options->checkpoints)
        venue->seating.carried = 0;
}

// The scenario's file is named as it was typed, perhaps before a checkpoint and somewhere else.
static const char *folder_of(venue_t *venue, const scenario_t *scenario)
{
    const char *base = *scenario->file == '/' ? "" : venue->options.working_folder;
    char *path = tutti_format("%s/%s", base, scenario->file);
    const char *folder = tutti_arena_strdup(&venue->arena, dirname(path));
    free(path);
    return folder;
}

static void make_stand_ins(venue_t *venue, const scenario_t *scenario)
{
    uint32_t count = scenario->federate_count;
    venue->programs = tutti_arena_calloc(&venue->arena, count, sizeof *venue->programs);
    venue->stand_ins = tutti_arena_calloc(&venue->arena, count, sizeof *venue->stand_ins);
    for (uint32_t i = 0; i < count; i++) {
        const federate_spec_t *spec = &scenario->federates[i];
        if (!spec->program)
            continue;
        program_t *program = &venue->programs[i];
        *program = (program_t){spec->program, spec->place, folder_of(venue, scenario),
                               *venue->net->program_plugin};
        program->plugin.ports = spec->program->ports;
        program->plugin.metrics = spec->program->metrics;
        venue->stand_ins[i] = (stand_in_t){&program->plugin, program};
    }
}

static bool arrange(venue_t *venue, const scenario_t *scenario, problem_t *problem)
{
    if (!check_options(&venue->options, problem))
        return false;
    if (!venue->options.hosts_join)
        seat_own(venue, scenario);
    else if (!seat_guests(venue, scenario, problem))
        return false;
    if (seating_count(&venue->seating) == 1 && venue->seating.carried == 0 &&
        !has_programs(scenario))
        return true;
    venue->net = net_load(problem);
    if (!venue->net)
        return false;
    make_stand_ins(venue, scenario);
    return true;
}

bool venue_create(scenario_t *scenario, const venue_options_t *options, venue_t **venue,
                  problem_t *problem)
{
    *venue = tutti_calloc(1, sizeof **venue);
    (*venue)->options = *options;
    if (!options->timeout)
        (*venue)->options.timeout = USUAL_TIMEOUT;
    if (!options->wait)
        (*venue)->options.wait = USUAL_WAIT;
    return arrange(*venue, scenario, problem);
}

const stand_in_t *venue_stand_ins(const venue_t *venue)
{
    return venue->stand_ins;
}

bool venue_split(venue_t *venue, federation_t *federation, problem_t *problem)
{
    uint32_t hosts = seating_count(&venue->seating);
    uint32_t threads = venue->options.threads;
    if (hosts > 1)
        return plan_split(federation, MEDIUM_PROCESSES, hosts, problem);
    return plan_split(federation, MEDIUM_THREADS, threads ? threads : processor_count(), problem);
}

bool venue_create_driver(venue_t *venue, federation_t *federation, const char *folder, bool trace,
                         driver_t **driver, problem_t *problem)
{
    if (folder)
        invitation_remove_all(folder);
    if (venue->net) {
        seating_place(&venue->seating, federation);
        score_t score = {venue->net,      &venue->options, federation, &venue->seating,
                         venue->programs, folder,          trace};
        if (!conductor_create(&score, driver, problem))
            return false;
    } else {
        *driver = local_driver_create(federation, venue->options.threads, trace);
    }
    return true;
}

void venue_destroy(venue_t *venue)
{
    if (!venue)
        return;
    seating_free(&venue->seating);
    tutti_arena_free(&venue->arena);
    free(venue);
}
