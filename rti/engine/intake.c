// Checks events that come from outside the process before they are queued.
#include "engine/internal.h"
#include "engine/payload.h"
#include "engine/squeeze.h"

#include <string.h>
#include <tutti/kit/number.h>

// The next event of a snapshot, aligned; or NULL, with `failed` set unless that was the last.
static event_t *next_saved_event(engine_t *engine, unpacker_t *block)
{
    uint32_t size = 0;
    if (block->remaining >= sizeof(event_t))
        memcpy(&size, block->at, sizeof size);
    size_t bytes = event_bytes(size);
    if (size > TUTTI_MAX_DATA_BYTES || bytes > block->remaining) {
        block->failed = block->remaining > 0;
        return NULL;
    }
    engine->aligned.size = 0;
    event_t *event = tutti_buffer_extend(&engine->aligned, bytes);
    unpack_raw(block, event, bytes);
    return event;
}

static bool is_sound_message(const federation_t *federation, const unit_t *unit,
                             const event_t *event)
{
    const scenario_t *scenario = federation->scenario;
    if (event->target >= scenario->connection_count)
        return false;
    const connection_spec_t *connection = &scenario->connections[event->target];
    if (connection->from.federate != event_sender(event) ||
        connection->to.federate != unit->context.rank ||
        federation->input_of_connection[event->target] != event->tag)
        return false;
    const tutti_port_t *port = &unit->context.member->ports.items[event->tag];
    const inlet_t *inlet = &unit->plugs[event->tag].inlet;
    bool about_object = event->change >= TUTTI_DISCOVER && event->change <= TUTTI_REMOVE;
    return (inlet->objects ? about_object : event->change == TUTTI_INTERACTION) &&
           payload_is_sound(port, inlet, event);
}

static bool is_sound(const engine_t *engine, const event_t *event)
{
    const federation_t *federation = engine->plan.federation;
    const unit_t *unit =
        event->unit < federation->unit_count ? engine->plan.units[event->unit] : NULL;
    if (!unit || event->time < 0 || event->time > federation->scenario->end ||
        (event->microstep & GRANT_STEP) == GRANT_STEP)
        return false;
    if (event->kind == EVENT_TIMER)
        return event_sender(event) == unit->context.rank && unit->plugin->timer &&
               unit_owns(unit, event->target);
    return event->kind == EVENT_MESSAGE && is_sound_message(federation, unit, event);
}

static bool is_from_host(const engine_t *engine, const event_t *event, uint32_t host)
{
    const member_t *sender = &engine->plan.federation->members[event_sender(event)];
    uint32_t entity = (uint32_t)event->source;
    if (sender->part_of_entity && entity >= sender->entity_count)
        return false;
    uint32_t part = sender->part_of_entity ? sender->part_of_entity[entity] : 0;
    return engine->host_of_unit[sender->first_unit + part] == host;
}

static bool refuse_stamp(const engine_t *engine, const event_t *event, stamp_t least,
                         problem_t *problem)
{
    return problem_set(problem, STATUS_FAILED,
                       "federate \"%s\" sent an event stamped %s, in the past of its receiver, "
                       "which was promised nothing before %s; run one build of Tutti on all hosts",
                       engine->plan.federation->scenario->federates[event_sender(event)].name,
                       tutti_show_time(event->time).text, tutti_show_time(least.time).text);
}

bool engine_accept(engine_t *engine, uint32_t from_host, tutti_bytes_t events, stamp_t earliest,
                   problem_t *problem)
{
    stamp_t least = stamp_before(earliest, engine->reached) ? engine->reached : earliest;
    unpacker_t block = unpacker_of(events);
    engine->aligned.size = 0;
    for (const event_t *event; (event = unsqueeze_event(&block, &engine->aligned));) {
        block.failed = !is_sound(engine, event) || !is_from_host(engine, event, from_host);
        if (block.failed)
            break;
        if (stamp_before(event_stamp(event), least))
            return refuse_stamp(engine, event, least, problem);
        worker_take(engine->plan.units[event->unit]->worker, event);
    }
    return !block.failed || problem_set(problem, STATUS_FAILED,
                                        "a block of events is malformed; run one build of Tutti "
                                        "and its plugins on all hosts");
}

bool engine_take_saved_events(engine_t *engine, tutti_bytes_t events)
{
    unpacker_t block = unpacker_of(events);
    const federation_t *federation = engine->plan.federation;
    for (event_t *event; (event = next_saved_event(engine, &block));) {
        if (event->unit < federation->unit_count && !engine->plan.units[event->unit])
            continue;
        // A new port may have moved the receiver's along.
        if (event->kind == EVENT_MESSAGE && event->target < federation->scenario->connection_count)
            event->tag = federation->input_of_connection[event->target];
        if (!is_sound(engine, event))
            return false;
        worker_take(engine->plan.units[event->unit]->worker, event);
    }
    return !block.failed;
}
