#include "engine/wiring.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/text.h>

static inlet_t inlet_of(const tutti_port_t *port)
{
    inlet_t inlet = {.objects = port->flags & TUTTI_OBJECTS, .verbatim = true};
    for (const tutti_field_t *field = port->fields; field && field->name; field++) {
        uint32_t end = (field->offset + field->size + 7) / 8 * 8;
        inlet.struct_bytes = end > inlet.struct_bytes ? end : inlet.struct_bytes;
        inlet.has_tail |= field->type == TUTTI_TEXT || field->type == TUTTI_BYTES;
        inlet.verbatim &= field->offset == inlet.field_count * sizeof(word_t) &&
                          field->type != TUTTI_BOOL && !inlet.has_tail;
        inlet.field_count++;
    }
    return inlet;
}

static wiring_t *wiring_create(const member_t *member)
{
    wiring_t *wiring = tutti_calloc(1, sizeof *wiring);
    wiring->plugs = tutti_arena_calloc(&wiring->arena, member->ports.count, sizeof(plug_t));
    for (size_t i = 0; i < member->ports.count; i++) {
        const tutti_port_t *port = &member->ports.items[i];
        bool objects = port->flags & TUTTI_OBJECTS;
        wiring->plugs[i] = (plug_t){.lookahead = port->lookahead,
                                    .sends_interactions = port->direction == TUTTI_OUT && !objects,
                                    .sends_objects = port->direction == TUTTI_OUT && objects,
                                    .inlet = inlet_of(port)};
    }
    return wiring;
}

void wiring_free(wiring_t *wiring)
{
    if (!wiring)
        return;
    free(wiring->routes.items);
    tutti_arena_free(&wiring->arena);
    free(wiring);
}

static bool report_missing_port(const member_t *member, const endpoint_t *end,
                                tutti_direction_t direction, const char *ends, problem_t *problem)
{
    const char *kind = direction == TUTTI_IN ? "input" : "output";
    tutti_suggestion_t suggestion = {.wrong = end->port};
    tutti_buffer_t names = {0};
    bool reversed = false;
    for (size_t i = 0; i < member->ports.count; i++) {
        const tutti_port_t *port = &member->ports.items[i];
        reversed |= strcmp(port->name, end->port) == 0;
        if (port->direction != direction)
            continue;
        tutti_suggest(&suggestion, port->name);
        tutti_buffer_printf(&names, "%s%s", names.size ? ", " : "", port->name);
    }
    char *remedy = reversed          ? tutti_strdup("a connection goes from an output to an input")
                   : suggestion.best ? tutti_format("did you mean \"%s\"?", suggestion.best)
                   : names.size      ? tutti_format("use one of: %s", tutti_buffer_text(&names))
                                     : tutti_strdup("it has none at all");
    problem_at(problem, end->place, "%s: \"%s\" has no %s \"%s\"; %s", ends, member->spec->name,
               kind, end->port, remedy);
    free(remedy);
    tutti_buffer_free(&names);
    return false;
}

static bool find_port(const member_t *member, const endpoint_t *end, tutti_direction_t direction,
                      const char *ends, uint32_t *index, problem_t *problem)
{
    for (*index = 0; *index < member->ports.count; ++*index) {
        const tutti_port_t *port = &member->ports.items[*index];
        if (port->direction == direction && strcmp(port->name, end->port) == 0)
            return true;
    }
    return report_missing_port(member, end, direction, ends, problem);
}

static bool add_route(federation_t *federation, uint32_t index, const char *ends,
                      problem_t *problem)
{
    const connection_spec_t *connection = &federation->scenario->connections[index];
    member_t *sender = &federation->members[connection->from.federate];
    const member_t *receiver = &federation->members[connection->to.federate];
    route_t route = {.receiver = receiver,
                     .delay = connection->delay,
                     .connection = index,
                     .slot = (uint32_t)sender->wiring->routes.count};
    if (!find_port(sender, &connection->from, TUTTI_OUT, ends, &route.from_port, problem) ||
        !find_port(receiver, &connection->to, TUTTI_IN, ends, &route.to_port, problem))
        return false;
    plug_t *output = &sender->wiring->plugs[route.from_port];
    plug_t *input = &receiver->wiring->plugs[route.to_port];
    route.inlet = input->inlet;
    if (route.inlet.objects && !output->sends_objects)
        return problem_at(problem, connection->place,
                          "%s: the input takes objects, but the output sends interactions; connect "
                          "an output of objects",
                          ends);
    if (!route_match_fields(&route, sender, connection, ends, problem))
        return false;
    federation->input_of_connection[index] = route.to_port;
    output->connected = true;
    input->connected = true;
    *TUTTI_APPEND(&sender->wiring->routes) = route;
    return true;
}

static int compare_routes(const void *left, const void *right)
{
    const route_t *a = left;
    const route_t *b = right;
    if (a->from_port != b->from_port)
        return a->from_port < b->from_port ? -1 : 1;
    if (a->receiver != b->receiver)
        return a->receiver < b->receiver ? -1 : 1;
    if (a->to_port != b->to_port)
        return a->to_port < b->to_port ? -1 : 1;
    return (a->slot > b->slot) - (a->slot < b->slot);
}

static void plug_routes(wiring_t *wiring)
{
    if (wiring->routes.count > 1)
        qsort(wiring->routes.items, wiring->routes.count, sizeof(route_t), compare_routes);
    for (size_t i = 0; i < wiring->routes.count; i++) {
        plug_t *plug = &wiring->plugs[wiring->routes.items[i].from_port];
        if (plug->route_count++ == 0)
            plug->routes = &wiring->routes.items[i];
    }
}

bool wiring_connect(federation_t *federation, problem_t *problem)
{
    const scenario_t *scenario = federation->scenario;
    federation->input_of_connection = tutti_calloc(scenario->connection_count, sizeof(uint32_t));
    for (uint32_t i = 0; i < federation->member_count; i++)
        federation->members[i].wiring = wiring_create(&federation->members[i]);
    for (uint32_t i = 0; i < scenario->connection_count; i++) {
        const connection_spec_t *connection = &scenario->connections[i];
        char *ends =
            tutti_format("%s.%s to %s.%s", scenario->federates[connection->from.federate].name,
                         connection->from.port, scenario->federates[connection->to.federate].name,
                         connection->to.port);
        bool added = add_route(federation, i, ends, problem);
        free(ends);
        if (!added)
            return false;
    }
    for (uint32_t i = 0; i < federation->member_count; i++)
        plug_routes(federation->members[i].wiring);
    return true;
}

void wiring_seal(wiring_t *wiring)
{
    for (size_t i = 0; i < wiring->routes.count; i++) {
        const route_t *route = &wiring->routes.items[i];
        plug_t *plug = &wiring->plugs[route->from_port];
        plug->is_direct = plug->sends_interactions && plug->route_count == 1 && route->verbatim &&
                          route->receiver->part_count == 1;
        plug->direct = (direct_t){.delay = route->delay,
                                  .unit = route->receiver->first_unit,
                                  .size = route->inlet.field_count * (uint32_t)sizeof(word_t),
                                  .connection = route->connection,
                                  .port = route->to_port,
                                  .slot = route->slot};
    }
}

tutti_time_t route_least_delay(const member_t *sender, const route_t *route)
{
    tutti_time_t lookahead = sender->wiring->plugs[route->from_port].lookahead;
    return lookahead < TUTTI_NEVER - route->delay ? lookahead + route->delay : TUTTI_NEVER;
}
