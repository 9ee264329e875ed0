#include "launch/plan.h"

#include "base/processors.h"

#include <stdlib.h>

bool plan_check_parts(const member_t *member, problem_t *problem)
{
    const federate_spec_t *spec = member->spec;
    if (spec->parts <= 1 || spec->parts <= member->entity_count)
        return true;
    if (member->entity_count == 0)
        return problem_at(problem, spec->parts_place,
                          "this federate declares no entities, so it cannot be split; "
                          "remove \"parts\"");
    return problem_at(problem, spec->parts_place,
                      "%u parts are more than this federate has entities; ask for at most %u, or "
                      "for \"auto\"",
                      spec->parts, member->entity_count);
}

room_t plan_room(const member_t *member, room_t of_run)
{
    if (member->spec->host && of_run.medium == MEDIUM_PROCESSES)
        return (room_t){MEDIUM_THREADS, processor_count()};
    return of_run;
}

static uint32_t most_parts(const member_t *member, uint32_t processors)
{
    if (member->spec->parts != PARTS_AUTO)
        return member->spec->parts;
    uint32_t most = processors < MAX_PARTS ? processors : MAX_PARTS;
    return most < member->entity_count ? most : member->entity_count;
}

cutting_t plan_cutting(const federation_t *federation, const member_t *member,
                       const load_graph_t *graph, const calibration_t *calibration, room_t room)
{
    const federate_spec_t *spec = member->spec;
    // Costs that are given by hand go into the plain formula, which their author can check.
    run_model_t model = {
        .costs =
            spec->costs ? *spec->costs : calibration_costs(calibration, room.medium, spec->plugin),
        .span = federation->scenario->end,
        .jumps_idle_time = !spec->costs,
        .among_hosts = !spec->costs && room.medium == MEDIUM_PROCESSES,
    };
    return (cutting_t){.graph = graph,
                       .model = model,
                       .part_count = most_parts(member, room.processors),
                       .seed = federation->scenario->seed};
}

static void cut_member(member_t *member, const cutting_t *cutting)
{
    const federate_spec_t *spec = member->spec;
    uint32_t *part_of_entity = tutti_calloc(member->entity_count, sizeof *part_of_entity);
    estimate_t estimate = spec->parts == PARTS_AUTO
                              ? cut_fastest(spec->partitioner, cutting, part_of_entity)
                              : cut_by(spec->partitioner, cutting, part_of_entity);
    if (estimate.used_parts > 1)
        member_split(member, estimate.used_parts, part_of_entity, cutting->graph);
    free(part_of_entity);
}

// No result depends on the costs, so a damaged file of them is not worth a failed run.
static void load_calibration(const federation_t *federation, const member_t *member,
                             calibration_t *calibration)
{
    problem_t problem;
    if (calibration_load(calibration, &problem) || !federation->warn || member->spec->costs)
        return;
    char *text = tutti_format("cut by the built-in costs, since %s", problem.text);
    federation->warn(member->spec->name, text);
    free(text);
}

static bool split_member(const federation_t *federation, member_t *member, room_t room,
                         problem_t *problem)
{
    load_graph_t graph = {0};
    bool described = member_graph(member, &graph, problem);
    if (described) {
        calibration_t calibration;
        load_calibration(federation, member, &calibration);
        cutting_t cutting = plan_cutting(federation, member, &graph, &calibration, room);
        cut_member(member, &cutting);
        calibration_free(&calibration);
    }
    load_graph_free(&graph);
    return described;
}

bool plan_split(federation_t *federation, medium_t medium, uint32_t processors, problem_t *problem)
{
    for (uint32_t i = 0; i < federation->member_count; i++) {
        member_t *member = &federation->members[i];
        if (!plan_check_parts(member, problem))
            return false;
        room_t room = plan_room(member, (room_t){medium, processors});
        if (most_parts(member, room.processors) > 1 &&
            !split_member(federation, member, room, problem))
            return false;
    }
    federation_seal(federation);
    return true;
}
