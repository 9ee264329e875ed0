#include "scenario/bind.h"
#include "scenario/sections.h"
#include "scenario/value.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *const federate_keys[] = {"plugin", "program",     "config", "host",
                                            "parts",  "partitioner", "costs",  NULL};

static const tutti_parameter_t cost_rows[] = {
    {TUTTI_MEMBER(costs_t, event, TUTTI_REAL), .range = "[0, inf)", .help = "seconds an event"},
    {TUTTI_MEMBER(costs_t, remote, TUTTI_REAL), .range = "[0, inf)",
     .help = "seconds at each end of an event between parts"},
    {TUTTI_MEMBER(costs_t, sync, TUTTI_REAL), .range = "[0, inf)",
     .help = "seconds for one part to synchronise once"},
    {0},
};

static const char *const partitioners[] = {
    [PARTITIONER_ANNEAL] = "anneal", [PARTITIONER_METIS] = "metis", NULL};
static const tutti_parameter_t partitioner_row = {"partitioner", TUTTI_CHOICE,
                                                  .choices = partitioners};
static const tutti_parameter_t parts_row = {"parts", TUTTI_INT, .range = "[1, 256]"};
_Static_assert(MAX_PARTS == 256, "parts_row states the limit");

// Names become those of files and folders, and some file systems ignore case.
static bool check_names(const json_t *object, const char *noun, const char *const *reserved,
                        problem_t *problem)
{
    tutti_names_t taken = {0};
    size_t reserved_count = 0;
    for (; reserved[reserved_count]; reserved_count++)
        tutti_names_add(&taken, reserved[reserved_count], strlen(reserved[reserved_count]));
    const json_t *member = object->first;
    for (; member && value_check_name(member, noun, member->key, problem); member = member->next) {
        char lower[MAX_NAME_BYTES];
        size_t length = strlen(member->key);
        for (size_t i = 0; i < length; i++)
            lower[i] = (char)tolower(member->key[i]);
        size_t index = tutti_names_add(&taken, lower, length);
        if (index == reserved_count + member->index)
            continue;
        json_blame(problem, member, "%s; give this %s another name",
                   index < reserved_count ? "Tutti uses this name for files of its own"
                                          : "two names differ only in case",
                   noun);
        break;
    }
    tutti_names_free(&taken);
    return !member;
}

bool read_hosts(scenario_t *scenario, problem_t *problem)
{
    static const char *const reserved[] = {"ca", "rti", NULL}; // beside a host's certificate
    static const char *const no_keys[] = {NULL};
    const json_t *hosts = json_member(scenario->source->root, "hosts");
    if (!hosts)
        return true;
    if (!value_expect(hosts, JSON_OBJECT, problem) ||
        !check_names(hosts, "host", reserved, problem))
        return false;
    for (const json_t *host = hosts->first; host; host = host->next)
        if (!value_check_keys(host, no_keys, problem))
            return false;
    const char **names = tutti_arena_calloc(&scenario->source->arena, hosts->count, sizeof *names);
    json_t **sorted = json_sorted(hosts);
    for (size_t i = 0; i < hosts->count; i++)
        names[i] = sorted[i]->key;
    free(sorted);
    scenario->hosts = names;
    scenario->host_count = hosts->count;
    return true;
}

static bool read_host(const scenario_t *scenario, const json_t *federate, federate_spec_t *spec,
                      problem_t *problem)
{
    json_t *host = json_member(federate, "host");
    if (!host)
        return true;
    if (!value_text(host, &spec->host, problem))
        return false;
    if (scenario->host_count == 0)
        return json_blame(problem, host, "the scenario has no hosts; add \"hosts\": {%s: {}}",
                          json_show(host).text);
    for (uint32_t i = 0; i < scenario->host_count; i++)
        if (strcmp(scenario->hosts[i], spec->host) == 0)
            return true;
    return value_blame_unknown(problem, host, "host", spec->host, scenario->hosts,
                               scenario->host_count);
}

static bool read_parts(source_t *source, const json_t *federate, federate_spec_t *spec,
                       problem_t *problem)
{
    json_t *parts = json_member(federate, "parts");
    spec->parts_place = parts ? json_place(&source->arena, parts) : spec->place;
    int64_t count = 1;
    if (parts && parts->kind == JSON_TEXT && strcmp(parts->text, "auto") == 0)
        count = PARTS_AUTO;
    else if (parts && parts->kind != JSON_NUMBER &&
             !(parts->unquoted && isdigit((unsigned char)*parts->text)))
        return json_blame(problem, parts, "%s will not do here; write a whole number or \"auto\"",
                          json_show(parts).text);
    else if (!value_option(federate, &parts_row, &count, problem))
        return false;
    spec->parts = (uint32_t)count;
    return true;
}

static bool read_costs(source_t *source, const json_t *federate, federate_spec_t *spec,
                       problem_t *problem)
{
    static const tutti_parameter_t row = {.type = TUTTI_GROUP, .members = cost_rows};
    json_t *value = json_member(federate, "costs");
    if (!value)
        return true;
    costs_t *costs = tutti_arena_calloc(&source->arena, 1, sizeof *costs);
    spec->costs = costs;
    return bind_value(source, value, &row, costs, problem);
}

static bool read_plugin(source_t *source, const json_t *federate, federate_spec_t *spec,
                        problem_t *problem)
{
    json_t *plugin = value_require(federate, "plugin", "`tutti plugins` lists them", problem);
    if (!plugin || !value_text(plugin, &spec->plugin, problem))
        return false;
    spec->plugin_place = json_place(&source->arena, plugin);
    if (strpbrk(spec->plugin, "/\\."))
        return json_blame(problem, plugin,
                          "%s looks like a file; give the plugin's name without .so, and put its "
                          "folder in \"plugin_path\"",
                          json_show(plugin).text);
    return value_check_name(plugin, "plugin", spec->plugin, problem);
}

static bool read_model(source_t *source, const json_t *federate, federate_spec_t *spec,
                       problem_t *problem)
{
    const json_t *value = json_member(federate, "program");
    if (!value)
        return read_plugin(source, federate, spec, problem);
    if (json_member(federate, "plugin"))
        return json_blame(problem, value, "a federate is a plugin or a program; remove one");
    if (spec->parts != 1)
        return problem_at(problem, spec->parts_place, "a program cannot be split; remove this");
    program_spec_t *program = tutti_arena_calloc(&source->arena, 1, sizeof *program);
    spec->program = program;
    spec->plugin_place = json_place(&source->arena, value);
    return read_program(&source->arena, federate, program, problem);
}

static bool read_federate(const scenario_t *scenario, const json_t *federate, federate_spec_t *spec,
                          problem_t *problem)
{
    source_t *source = scenario->source;
    spec->name = federate->key;
    spec->place = json_place(&source->arena, federate);
    return value_check_keys(federate, federate_keys, problem) &&
           read_parts(source, federate, spec, problem) &&
           read_model(source, federate, spec, problem) &&
           read_host(scenario, federate, spec, problem) &&
           value_option(federate, &partitioner_row, &spec->partitioner, problem) &&
           read_costs(source, federate, spec, problem);
}

// A setting whose path misspells a federate makes a new one, which lacks a plugin.
static bool check_settings_meant_it(const json_t *federates, problem_t *problem)
{
    TUTTI_ARRAY(const char *) names = {0};
    const json_t *stray = NULL;
    for (const json_t *federate = federates->first; federate; federate = federate->next) {
        if (federate->line > 0 || json_member(federate, "plugin") ||
            json_member(federate, "program"))
            *TUTTI_APPEND(&names) = federate->key;
        else if (federate->kind == JSON_OBJECT || federate->kind == JSON_NULL)
            stray = federate;
    }
    bool meant =
        !stray || names.count == 0 ||
        value_blame_unknown(problem, stray, "federate", stray->key, names.items, names.count);
    free(names.items);
    return meant;
}

bool read_federates(scenario_t *scenario, problem_t *problem)
{
    // Every other entry of the results folder has a dot in its name, which no federate has.
    static const char *const reserved[] = {"checkpoints", NULL};
    source_t *source = scenario->source;
    const json_t *federates =
        value_require(source->root, "federates", "the models to run, by name", problem);
    if (!federates || !value_expect(federates, JSON_OBJECT, problem) ||
        !check_names(federates, "federate", reserved, problem) ||
        !check_settings_meant_it(federates, problem))
        return false;
    if (federates->count == 0)
        return json_blame(problem, federates,
                          "there is nothing to run; add \"NAME\": {\"plugin\": \"PLUGIN\"}");
    source->federates = json_sorted(federates);
    federate_spec_t *specs = tutti_arena_calloc(&source->arena, federates->count, sizeof *specs);
    scenario->federates = specs;
    scenario->federate_count = federates->count;
    for (uint32_t i = 0; i < federates->count; i++)
        if (!read_federate(scenario, source->federates[i], &specs[i], problem))
            return false;
    return true;
}
