// The edges of time: events with no delay, which could go on for ever, and those beyond the end.
#include "engine/worker.h"

#include <stdlib.h>
#include <tutti/kit/number.h>

enum { MOST_EVENTS_IN_AN_INSTANT = 1 << 25 };

typedef struct hop {
    const member_t *sender;
    const route_t *route;
} hop_t;

// Searches outwards along connections with no delay, and notes how each member was first reached.
static void search_instant_routes(const federation_t *federation, const member_t *start,
                                  hop_t *reached_by)
{
    TUTTI_ARRAY(const member_t *) found = {0};
    *TUTTI_APPEND(&found) = start;
    for (size_t next = 0; next < found.count; next++) {
        const member_t *sender = found.items[next];
        for (size_t i = 0; i < sender->wiring->routes.count; i++) {
            const route_t *route = &sender->wiring->routes.items[i];
            hop_t *hop = &reached_by[route->receiver - federation->members];
            if (hop->route || route_least_delay(sender, route) > 0)
                continue;
            *hop = (hop_t){sender, route};
            *TUTTI_APPEND(&found) = route->receiver;
        }
    }
    free(found.items);
}

// Appends the shortest loop without delay through a member, if there is one.
static void describe_loop(const federation_t *federation, const member_t *member,
                          tutti_buffer_t *text)
{
    hop_t *reached_by = tutti_calloc(federation->member_count, sizeof *reached_by);
    search_instant_routes(federation, member, reached_by);
    TUTTI_ARRAY(hop_t) loop = {0};
    for (hop_t hop = reached_by[member - federation->members]; hop.route;
         hop = reached_by[hop.sender - federation->members]) {
        *TUTTI_APPEND(&loop) = hop;
        if (hop.sender == member)
            break;
    }
    while (loop.count > 0) {
        hop_t hop = loop.items[--loop.count];
        const member_t *receiver = hop.route->receiver;
        tutti_buffer_printf(text, "%s%s.%s -> %s.%s", text->size ? ", " : "",
                            hop.sender->spec->name,
                            hop.sender->ports.items[hop.route->from_port].name,
                            receiver->spec->name, receiver->ports.items[hop.route->to_port].name);
    }
    free(loop.items);
    free(reached_by);
}

// The loop may lie upstream of the unit that meets the cap.
static void describe_any_loop(const context_t *context, tutti_buffer_t *text)
{
    const federation_t *federation = context->federation;
    describe_loop(federation, context->member, text);
    for (uint32_t rank = 0; rank < federation->member_count && text->size == 0; rank++)
        describe_loop(federation, &federation->members[rank], text);
}

__attribute__((cold)) static stamp_t refuse_endless_instant(unit_t *unit, const char *excess,
                                                            bool by_message)
{
    if (unit->context.desk->failed)
        return STAMP_NEVER;
    tutti_buffer_t loop = {0};
    if (by_message)
        describe_any_loop(&unit->context, &loop);
    else
        describe_loop(unit->context.federation, unit->context.member, &loop);
    if (loop.size > 0)
        context_fail(&unit->context,
                     "time stands still, with %s in the loop %s; give one of its connections a "
                     "\"delay\"",
                     excess, tutti_buffer_text(&loop));
    else
        context_fail(
            &unit->context,
            "time stands still, with %s in a loop of timers or requests; give them a delay",
            excess);
    tutti_buffer_free(&loop);
    return STAMP_NEVER;
}

static bool is_last_round(const worker_t *worker)
{
    return worker->now.microstep == UINT32_MAX;
}

stamp_t worker_next_microstep(worker_t *worker, unit_t *unit, const route_t *route)
{
    uint32_t microstep = worker->now.microstep + 1;
    if (is_last_round(worker) || (microstep & GRANT_STEP) == GRANT_STEP)
        return refuse_endless_instant(unit, "65,535 steps", route != NULL);
    if (queue_is_crowded(&worker->queue, MOST_EVENTS_IN_AN_INSTANT))
        return refuse_endless_instant(unit, "33 million events waiting", route != NULL);
    return (stamp_t){worker->now.time, microstep};
}

stamp_t worker_end_of_round(worker_t *worker, unit_t *unit)
{
    if (is_last_round(worker))
        return refuse_endless_instant(unit, "65,536 rounds of grants", false);
    return (stamp_t){worker->now.time, (worker->now.microstep + 1) | GRANT_STEP};
}

stamp_t worker_beyond_end(worker_t *worker, unit_t *unit, tutti_time_t delay)
{
    if (delay == TUTTI_NEVER)
        return STAMP_NEVER;
    if (delay >= TUTTI_NEVER - worker->now.time)
        context_fail(&unit->context,
                     "a delay of %s overflows time, which ends after 292 years; use TUTTI_NEVER "
                     "for what is not to happen",
                     tutti_show_time(delay).text);
    unit->tally.cut_short = true;
    return STAMP_NEVER;
}
