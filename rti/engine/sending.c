// The services that send interactions and objects along a port's routes.
#include "engine/payload.h"
#include "engine/services.h"
#include "engine/worker.h"

#include <inttypes.h>
#include <string.h>
#include <tutti/kit/number.h>

// One message on its way out.
typedef struct outgoing {
    tutti_time_t delay;
    uint64_t key;
    const void *fields;
    tutti_change_t change;
    uint64_t object;
} outgoing_t;

static const plug_t *find_plug(context_t *context, uint32_t port, const char *call)
{
    if (!context_allows(context, ~(unsigned)(PHASE_PREPARE | PHASE_RELEASE), call,
                        "a callback between `prepare` and `release`"))
        return NULL;
    if (port < context->member->ports.count)
        return &context->member->wiring->plugs[port];
    context_fail(context, "%s was given port %u, but there are %zu; use an index into `ports`",
                 call, port, context->member->ports.count);
    return NULL;
}

bool service_connected(tutti_t *self, uint32_t port)
{
    const plug_t *plug = find_plug(context_of(self), port, "tutti_connected");
    return plug && plug->connected;
}

__attribute__((noinline)) static tutti_time_t look_up_lookahead(context_t *context, uint32_t port)
{
    const plug_t *plug = find_plug(context, port, "tutti_lookahead or tutti_send");
    return plug ? plug->lookahead : 0;
}

tutti_time_t service_lookahead(tutti_t *self, uint32_t port)
{
    if (context_of(self)->actor && port < unit_of(self)->port_count)
        return unit_of(self)->plugs[port].lookahead;
    return look_up_lookahead(context_of(self), port);
}

__attribute__((cold)) static void refuse_port(unit_t *unit, uint32_t index, const char *call)
{
    context_t *context = &unit->context;
    if (!context->actor) {
        unit_refuse_call(unit, call);
        return;
    }
    const plug_t *plug = find_plug(context, index, call);
    if (!plug)
        return;
    const char *remedy = plug->sends_objects        ? "use tutti_update_object for objects"
                         : plug->sends_interactions ? "use tutti_send, or flag it TUTTI_OBJECTS"
                                                    : "that is an input";
    context_fail(context, "%s was given port \"%s\"; %s", call,
                 context->member->ports.items[index].name, remedy);
}

__attribute__((cold)) static void refuse_delay(unit_t *unit, uint32_t index, tutti_time_t delay)
{
    const tutti_port_t *port = &unit->context.member->ports.items[index];
    context_fail(&unit->context,
                 "it sent on port \"%s\" with a delay of %s, under the lookahead of %s; send "
                 "later, or lower the lookahead",
                 port->name, tutti_show_time(delay).text, tutti_show_time(port->lookahead).text);
}

__attribute__((cold)) static void refuse_fields(unit_t *unit, uint32_t index, size_t size)
{
    const char *name = unit->context.member->ports.items[index].name;
    if (size > TUTTI_MAX_DATA_BYTES)
        context_fail(&unit->context, "it sent %zu bytes on port \"%s\"; the limit is %u", size,
                     name, TUTTI_MAX_DATA_BYTES);
    else
        context_fail(&unit->context, "it sent NULL on port \"%s\"; pass the port's struct", name);
}

// A sum that overflows becomes the longest delay that is not never, which is refused as such.
static tutti_time_t total_delay(const route_t *route, tutti_time_t delay)
{
    if (delay < TUTTI_NEVER - route->delay)
        return delay + route->delay;
    return delay == TUTTI_NEVER || route->delay == TUTTI_NEVER ? TUTTI_NEVER : TUTTI_NEVER - 1;
}

static inline void copy_words(uint64_t *words, const void *fields, size_t size)
{
    if (size == sizeof *words)
        memcpy(words, fields, sizeof *words);
    else
        memcpy(words, fields, size);
}

// Each part of the receiver gets a copy.
static void send_along(unit_t *unit, const route_t *route, const outgoing_t *outgoing)
{
    worker_t *worker = unit->worker;
    bool verbatim = route->verbatim && outgoing->fields;
    size_t size = verbatim ? route->inlet.field_count * sizeof(word_t)
                           : payload_size(route, outgoing->fields);
    size += route->inlet.objects ? sizeof outgoing->object : 0;
    if (size > TUTTI_MAX_DATA_BYTES) {
        refuse_fields(unit, route->from_port, size);
        return;
    }
    stamp_t stamp = worker_stamp(worker, unit, total_delay(route, outgoing->delay), route);
    if (stamp.time == TUTTI_NEVER)
        return;
    unit->sent[route->slot]++;
    // However the receiver is cut, the message takes one number of the sender's sequence.
    uint64_t sequence = unit->context.actor->sequence;
    for (uint32_t part = 0; part < route->receiver->part_count; part++) {
        unit->context.actor->sequence = sequence;
        event_t *event = worker_emit(worker, unit, route->receiver->first_unit + part, stamp,
                                     outgoing->key, size);
        event->kind = EVENT_MESSAGE;
        event->change = route->inlet.objects ? (uint16_t)outgoing->change : TUTTI_INTERACTION;
        event->target = route->connection;
        event->tag = route->to_port;
        uint64_t *words = event->data;
        if (route->inlet.objects)
            *words++ = outgoing->object;
        if (verbatim)
            copy_words(words, outgoing->fields, route->inlet.field_count * sizeof *words);
        else
            payload_encode(route, outgoing->fields, words);
    }
}

static bool has_fields(unit_t *unit, uint32_t port, const void *data)
{
    if (data || unit->plugs[port].inlet.field_count == 0)
        return true;
    refuse_fields(unit, port, 0);
    return false;
}

__attribute__((noinline)) static void send_anything(unit_t *unit, uint32_t port, tutti_time_t delay,
                                                    uint64_t key, const void *data)
{
    if (!unit->context.actor || port >= unit->port_count || !unit->plugs[port].sends_interactions) {
        refuse_port(unit, port, "tutti_send");
        return;
    }
    const plug_t *plug = &unit->plugs[port];
    if (delay < plug->lookahead) {
        refuse_delay(unit, port, delay);
        return;
    }
    if (!has_fields(unit, port, data))
        return;
    outgoing_t outgoing = {.delay = delay, .key = key, .fields = data};
    for (uint32_t i = 0; i < plug->route_count; i++)
        if (plug->routes[i].filter_count == 0 || payload_passes(&plug->routes[i], data))
            send_along(unit, &plug->routes[i], &outgoing);
}

static inline event_t *room_for_direct(unit_t *unit, const plug_t *plug, tutti_time_t delay)
{
    worker_t *worker = unit->worker;
    tutti_time_t total;
    if (!plug->is_direct || delay < plug->lookahead ||
        worker->home_of_unit[plug->direct.unit] != worker->index ||
        __builtin_add_overflow(delay, plug->direct.delay, &total))
        return NULL;
    return worker_room_at_hand(worker, total, plug->direct.size);
}

void service_send(tutti_t *self, uint32_t port, tutti_time_t delay, uint64_t key, const void *data)
{
    unit_t *unit = unit_of(self);
    bool sound = unit->context.actor && port < unit->port_count && data;
    event_t *event = sound ? room_for_direct(unit, &unit->plugs[port], delay) : NULL;
    if (!event) {
        send_anything(unit, port, delay, key, data);
        return;
    }
    const direct_t *direct = &unit->plugs[port].direct;
    unit->sent[direct->slot]++;
    event->size = direct->size;
    event->kind = EVENT_MESSAGE;
    event->change = TUTTI_INTERACTION;
    event->target = direct->connection;
    event->tag = direct->port;
    worker_address(event, unit, direct->unit, (stamp_t){self->now + delay + direct->delay, 0}, key);
    copy_words(event->data, data, direct->size);
    queue_push(&unit->worker->queue, event);
}

// ---- Objects

static const plug_t *find_object_plug(unit_t *unit, uint32_t port, const char *call)
{
    if (unit->context.actor && port < unit->port_count && unit->plugs[port].sends_objects)
        return &unit->plugs[port];
    refuse_port(unit, port, call);
    return NULL;
}

// Parts do not know each other's objects, so what the receiver is told would depend on the cut.
__attribute__((cold)) static void refuse_object(unit_t *unit, const route_t *route, uint64_t object,
                                                uint64_t owner)
{
    context_fail(&unit->context,
                 "entity %u changed object %" PRIu64
                 " of port \"%s\", which belongs to entity %" PRIu64
                 "; let one entity make all the calls for an object",
                 unit->context.self.entity, object,
                 unit->context.member->ports.items[route->from_port].name, owner);
}

// Tells one receiver of an object that it should now see, or should not.
static void show_object(unit_t *unit, const route_t *route, outgoing_t outgoing, bool visible)
{
    tutti_map_t *discovered = &unit->discovered[route->slot];
    const uint64_t *owner = tutti_map_find(discovered, outgoing.object);
    if (owner && *owner != unit->context.self.entity) {
        refuse_object(unit, route, outgoing.object, *owner);
        return;
    }
    if (visible) {
        outgoing.change = owner ? TUTTI_REFLECT : TUTTI_DISCOVER;
        if (!owner && route->inlet.objects)
            tutti_map_put(discovered, outgoing.object, unit->context.self.entity);
    } else {
        if (!tutti_map_remove(discovered, outgoing.object))
            return;
        outgoing.change = TUTTI_REMOVE;
        outgoing.fields = NULL;
    }
    send_along(unit, route, &outgoing);
}

void service_update_object(tutti_t *self, uint32_t port, uint64_t object, const void *data)
{
    unit_t *unit = unit_of(self);
    const plug_t *plug = find_object_plug(unit, port, "tutti_update_object");
    if (!plug || !has_fields(unit, port, data))
        return;
    outgoing_t outgoing = {.delay = plug->lookahead, .fields = data, .object = object};
    for (uint32_t i = 0; i < plug->route_count; i++)
        show_object(unit, &plug->routes[i], outgoing, payload_passes(&plug->routes[i], data));
}

void service_delete_object(tutti_t *self, uint32_t port, uint64_t object)
{
    unit_t *unit = unit_of(self);
    const plug_t *plug = find_object_plug(unit, port, "tutti_delete_object");
    if (!plug)
        return;
    outgoing_t outgoing = {.delay = plug->lookahead, .object = object};
    for (uint32_t i = 0; i < plug->route_count; i++)
        show_object(unit, &plug->routes[i], outgoing, false);
}
