#include "partition/model.h"

#include <math.h>
#include <stdlib.h>

double model_windows(const run_model_t *model, tutti_time_t lookahead, double events)
{
    if (lookahead == TUTTI_NEVER)
        return 0;
    double span = (double)model->span;
    double step = (double)lookahead;
    if (model->jumps_idle_time)
        step += span / (events + 1); // the mean wait for the next event
    return span / (step < 1 ? 1 : step);
}

// A part with the share s of all events sends s(1 - s) of the diffuse ones, and receives as many.
static double remote_events(const load_graph_t *graph, const part_load_t *part, double all_events)
{
    if (graph->diffuse_load == 0 || all_events == 0)
        return part->edge_events;
    double share = part->events / all_events;
    return part->edge_events + 2 * graph->diffuse_load * share * (1 - share);
}

estimate_t model_estimate_parts(const run_model_t *model, const load_graph_t *graph,
                                const part_load_t *parts, uint32_t part_count,
                                tutti_time_t least_cut_delay)
{
    estimate_t estimate = {.lookahead = least_cut_delay};
    for (uint32_t part = 0; part < part_count; part++) {
        estimate.events += parts[part].events;
        estimate.used_parts += parts[part].vertex_count > 0;
    }
    for (uint32_t part = 0; part < part_count; part++) {
        double remote = remote_events(graph, &parts[part], estimate.events);
        if (remote > estimate.max_remote_events)
            estimate.max_remote_events = remote;
        if (parts[part].events > estimate.max_events)
            estimate.max_events = parts[part].events;
    }
    if (estimate.used_parts > 1 && graph->diffuse_delay < estimate.lookahead)
        estimate.lookahead = graph->diffuse_delay;
    estimate.windows = model_windows(model, estimate.lookahead, estimate.events);
    double work =
        model->costs.event * estimate.max_events + model->costs.remote * estimate.max_remote_events;
    double sync = model->costs.sync * estimate.used_parts * estimate.windows;
    estimate.seconds = work + sync + (model->among_hosts ? fmin(work, sync) : 0);
    return estimate;
}

estimate_t model_estimate(const run_model_t *model, const load_graph_t *graph,
                          const uint32_t *part_of_vertex, uint32_t part_count)
{
    part_load_t *parts = tutti_calloc(part_count, sizeof *parts);
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        parts[part_of_vertex[vertex]].events += graph->loads[vertex];
        parts[part_of_vertex[vertex]].vertex_count++;
    }
    tutti_time_t least_cut_delay = TUTTI_NEVER;
    for (size_t i = 0; i < graph->edges.count; i++) {
        const load_edge_t *edge = &graph->edges.items[i];
        if (part_of_vertex[edge->a] == part_of_vertex[edge->b])
            continue;
        parts[part_of_vertex[edge->a]].edge_events += edge->load;
        parts[part_of_vertex[edge->b]].edge_events += edge->load;
        if (edge->delay < least_cut_delay)
            least_cut_delay = edge->delay;
    }
    estimate_t estimate = model_estimate_parts(model, graph, parts, part_count, least_cut_delay);
    free(parts);
    return estimate;
}
