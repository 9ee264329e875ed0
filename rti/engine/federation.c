#include "engine/federation.h"

#include "engine/declare.h"
#include "engine/wiring.h"
#include "scenario/config.h"

#include <stdlib.h>
#include <string.h>

static loader_t *create_loader(const scenario_t *scenario, const federation_options_t *options)
{
    TUTTI_ARRAY(const char *) folders = {0};
    for (size_t i = 0; i < options->plugin_folder_count; i++)
        *TUTTI_APPEND(&folders) = options->plugin_folders[i];
    for (size_t i = 0; i < scenario->plugin_folder_count; i++)
        *TUTTI_APPEND(&folders) = scenario->plugin_folders[i];
    loader_t *loader = loader_create(folders.items, folders.count);
    free(folders.items);
    return loader;
}

static void describe_absent_program(context_t *context)
{
    member_t *member = context->member;
    tutti_plugin_t *plugin = tutti_arena_calloc(&context->arena, 1, sizeof *plugin);
    *plugin = (tutti_plugin_t){TUTTI_ABI, .ports = member->spec->program->ports,
                               .metrics = member->spec->program->metrics};
    member->plugin = plugin;
    member->absent = true;
}

static bool load_plugin(context_t *context, problem_t *problem)
{
    member_t *member = context->member;
    const library_t *library = NULL;
    if (!loader_open_plugin(context->federation->loader, member->spec->plugin, &library, problem))
        return problem_at(problem, member->spec->plugin_place, "%s", problem->text);
    if (!config_bind(context->federation->scenario, context->rank, library->plugin.parameters,
                     library->plugin.config_size, &context->self.config, problem))
        return false;
    member->plugin = &library->plugin;
    member->digest = library->digest;
    return true;
}

static bool find_plugin(federation_t *federation, uint32_t rank, const stand_in_t *stand_in,
                        problem_t *problem)
{
    member_t *member = &federation->members[rank];
    member->spec = &federation->scenario->federates[rank];
    member->part_count = 1;
    member->context = tutti_calloc(1, sizeof *member->context);
    member->context->desk = federation->desk;
    context_init(member->context, federation, rank);
    if (stand_in && stand_in->plugin) {
        member->plugin = stand_in->plugin;
        member->context->self.shared = stand_in->shared;
    } else if (member->spec->program) {
        describe_absent_program(member->context);
    } else {
        return load_plugin(member->context, problem);
    }
    return true;
}

// All configs are checked before the first `prepare`, which may be slow.
static bool assemble(federation_t *federation, const stand_in_t *stand_ins, problem_t *problem)
{
    for (uint32_t rank = 0; rank < federation->member_count; rank++)
        if (!find_plugin(federation, rank, stand_ins ? &stand_ins[rank] : NULL, problem))
            return false;
    for (uint32_t rank = 0; rank < federation->member_count; rank++) {
        declare_member(federation->members[rank].context);
        if (!desk_check(federation->desk, problem))
            return false;
    }
    return wiring_connect(federation, problem);
}

bool federation_open(scenario_t *scenario, const federation_options_t *options,
                     federation_t **federation, problem_t *problem)
{
    federation_t *opened = tutti_calloc(1, sizeof *opened);
    opened->scenario = scenario;
    opened->loader = create_loader(scenario, options);
    opened->member_count = scenario->federate_count;
    opened->members = tutti_calloc(opened->member_count, sizeof(member_t));
    opened->warn = options->warn;
    opened->desk = tutti_calloc(1, sizeof(desk_t));
    bool assembled = assemble(opened, options->stand_ins, problem);
    if (!assembled)
        federation_close(opened);
    *federation = assembled ? opened : NULL;
    return assembled;
}

static void close_member(member_t *member)
{
    context_t *context = member->context;
    if (!context)
        return;
    bool was_prepared = context->phase != 0;
    if (was_prepared && member->plugin->release) {
        member->plugin->release(context_open(context, PHASE_RELEASE, 0));
        context_close(context);
    }
    wiring_free(member->wiring);
    free(member->ports.items);
    free(member->metrics.items);
    free(member->charts.items);
    free(member->part_of_entity);
    free(member->part_delays);
    tutti_arena_free(&context->arena);
    free(context);
}

void federation_close(federation_t *federation)
{
    if (!federation)
        return;
    for (uint32_t rank = 0; rank < federation->member_count; rank++)
        close_member(&federation->members[rank]);
    loader_destroy(federation->loader);
    free(federation->members);
    free(federation->member_of_unit);
    free(federation->links.items);
    free(federation->input_of_connection);
    free(federation->desk);
    free(federation);
}

static void add_link(federation_t *federation, uint32_t from, uint32_t to, tutti_time_t delay)
{
    if (delay != TUTTI_NEVER)
        *TUTTI_APPEND(&federation->links) = (link_t){from, to, delay};
}

static void link_part(federation_t *federation, const member_t *member, uint32_t part)
{
    uint32_t unit = member->first_unit + part;
    for (uint32_t other = 0; member->part_count > 1 && other < member->part_count; other++)
        add_link(federation, unit, member->first_unit + other,
                 member->part_delays[part * member->part_count + other]);
    for (size_t i = 0; i < member->wiring->routes.count; i++) {
        const route_t *route = &member->wiring->routes.items[i];
        for (uint32_t other = 0; other < route->receiver->part_count; other++)
            add_link(federation, unit, route->receiver->first_unit + other,
                     route_least_delay(member, route));
    }
}

void federation_seal(federation_t *federation)
{
    for (uint32_t rank = 0; rank < federation->member_count; rank++) {
        member_t *member = &federation->members[rank];
        member->first_unit = federation->unit_count;
        member->context->unit = member->first_unit;
        federation->unit_count += member->part_count;
    }
    federation->member_of_unit = tutti_calloc(federation->unit_count, sizeof(uint32_t));
    for (uint32_t rank = 0; rank < federation->member_count; rank++) {
        const member_t *member = &federation->members[rank];
        wiring_seal(member->wiring);
        for (uint32_t part = 0; part < member->part_count; part++) {
            federation->member_of_unit[member->first_unit + part] = rank;
            link_part(federation, member, part);
        }
    }
    grant_tidy_links(&federation->links);
}

bool member_can_checkpoint(const member_t *member)
{
    const tutti_plugin_t *plugin = member->plugin;
    return (plugin->save && plugin->restore) || plugin->state_size == 0;
}
