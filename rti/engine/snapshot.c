// The engine's part of a checkpoint: sections, each a kind and its bytes. A unit has a section to
// itself and events name their unit, so any placement can read what any other wrote.
#include "engine/internal.h"
#include "engine/stream.h"

#include <stdlib.h>
#include <string.h>

enum { SECTION_UNIT = 1, SECTION_EVENTS };

static size_t route_count(const unit_t *unit)
{
    return unit->context.member->wiring->routes.count;
}

// What saved messages and times depend on. A message is stored in its receiver's form, so a plugin
// may gain ports, and its outputs fields.
static digest_t digest_interface(const member_t *member)
{
    tutti_buffer_t text = {0};
    for (size_t i = 0; i < member->ports.count; i++) {
        const tutti_port_t *port = &member->ports.items[i];
        if (!member->wiring->plugs[i].connected)
            continue;
        pack_text(&text, port->name);
        pack_u32(&text, port->direction);
        pack_u32(&text, port->flags & TUTTI_OBJECTS);
        pack_u64(&text, (uint64_t)port->lookahead);
        const tutti_field_t *field = port->direction == TUTTI_IN ? port->fields : NULL;
        for (; field && field->name; field++) {
            pack_text(&text, field->name);
            pack_u32(&text, field->type);
        }
    }
    digest_t digest = digest_of(text.data, text.size);
    tutti_buffer_free(&text);
    return digest;
}

// ---- Saving

static void save_actors(const unit_t *unit, tutti_buffer_t *snapshot)
{
    size_t opened = pack_open(snapshot);
    for (uint32_t entity = 0; entity == 0 || entity < unit->entity_count; entity++) {
        const actor_t *actor = &unit->actors[entity];
        if (!unit_owns(unit, entity) || (actor->random.position == 0 && actor->sequence == 0))
            continue;
        pack_u32(snapshot, entity);
        pack_u64(snapshot, actor->random.position);
        pack_u64(snapshot, actor->sequence);
    }
    pack_close(snapshot, opened);
}

static void save_routes(const unit_t *unit, tutti_buffer_t *snapshot)
{
    for (size_t slot = 0; slot < route_count(unit); slot++) {
        const tutti_map_t *discovered = &unit->discovered[slot];
        uint64_t *objects = tutti_calloc(discovered->count, sizeof *objects);
        tutti_map_keys(discovered, objects);
        pack_u64(snapshot, unit->sent[slot]);
        size_t opened = pack_open(snapshot);
        for (size_t i = 0; i < discovered->count; i++) {
            pack_u64(snapshot, objects[i]);
            pack_u32(snapshot, (uint32_t)*tutti_map_find(discovered, objects[i]));
        }
        pack_close(snapshot, opened);
        free(objects);
    }
}

static void save_state(unit_t *unit, tutti_buffer_t *snapshot)
{
    size_t opened = pack_open(snapshot);
    tutti_t *self = unit_open(unit, PHASE_SAVE, unit->context.self.now);
    stream_t stream = stream_writing(snapshot, unit->plugin->state_version);
    if (!member_can_checkpoint(unit->context.member))
        context_fail(&unit->context, "it cannot be checkpointed; give it `save` and `restore`");
    else if (unit->plugin->save)
        unit->plugin->save(self, &stream.outside);
    if (stream.outside.failed)
        context_fail(&unit->context, "`save` failed its stream; that is for `restore` to do");
    unit_close(unit);
    pack_close(snapshot, opened);
}

static void save_unit(unit_t *unit, tutti_buffer_t *snapshot)
{
    pack_u32(snapshot, SECTION_UNIT);
    size_t opened = pack_open(snapshot);
    pack_u32(snapshot, unit->context.unit);
    pack_u32(snapshot, unit->plugin->state_version);
    pack_text(snapshot, digest_interface(unit->context.member).hex);
    pack_u64(snapshot, (uint64_t)unit->context.self.now);
    pack_u64(snapshot, (uint64_t)unit->next_sample);
    pack_u32(snapshot, unit->request);
    pack_u64(snapshot, (uint64_t)unit->request_stamp.time);
    pack_u32(snapshot, unit->request_stamp.microstep);
    tally_t tally = unit_tally(unit);
    tally_pack(snapshot, &tally);
    save_actors(unit, snapshot);
    save_routes(unit, snapshot);
    save_state(unit, snapshot);
    pack_close(snapshot, opened);
}

static void save_event(void *snapshot, const event_t *event)
{
    if (event->kind == EVENT_TIMER || event->kind == EVENT_MESSAGE)
        tutti_buffer_add(snapshot, event, event_bytes(event->size));
}

bool engine_save(engine_t *engine, tutti_buffer_t *snapshot, problem_t *problem)
{
    for (uint32_t index = 0; index < engine->plan.worker_count; index++) {
        const worker_t *worker = engine->workers[index];
        for (size_t i = 0; i < worker->units.count; i++)
            save_unit(worker->units.items[i], snapshot);
        pack_u32(snapshot, SECTION_EVENTS);
        size_t opened = pack_open(snapshot);
        queue_visit(&worker->queue, save_event, snapshot);
        pack_close(snapshot, opened);
    }
    return engine_check(engine, problem);
}

// ---- Restoring

static bool refuse_damage(problem_t *problem)
{
    return problem_set(problem, STATUS_FAILED,
                       "the saved state does not fit this federation; resume with the plugins "
                       "that began the run, or run it again");
}

static bool reads_version(const tutti_plugin_t *plugin, uint32_t version)
{
    return version <= plugin->state_version &&
           plugin->state_version - version <= plugin->earlier_versions;
}

static bool check_plugin(const unit_t *unit, uint32_t version, unpacker_t *section,
                         problem_t *problem)
{
    const member_t *member = unit->context.member;
    const char *interface = unpack_text(section);
    if (section->failed)
        return refuse_damage(problem);
    if (!reads_version(unit->plugin, version))
        return problem_set(problem, STATUS_BAD_INPUT,
                           "federate \"%s\" was saved in state version %u, and its plugin now has "
                           "%u; resume with the plugin that began the run",
                           member->spec->name, version, unit->plugin->state_version);
    if (strcmp(interface, digest_interface(member).hex) != 0)
        return problem_set(
            problem, STATUS_BAD_INPUT,
            "the connected ports of federate \"%s\" have changed since it was saved; resume "
            "with the plugin that began the run",
            member->spec->name);
    return true;
}

static bool restore_clock(unit_t *unit, unpacker_t *section)
{
    const scenario_t *scenario = unit->context.federation->scenario;
    tutti_time_t now = (tutti_time_t)unpack_u64(section);
    tutti_time_t sample = (tutti_time_t)unpack_u64(section);
    uint32_t request = unpack_u32(section);
    stamp_t stamp = {.time = (tutti_time_t)unpack_u64(section)};
    stamp.microstep = unpack_u32(section);
    bool sound_sample = sample == TUTTI_NEVER ||
                        (sample >= 0 && sample <= scenario->end && sample % scenario->sample == 0);
    bool sound_request = request == REQUEST_NONE ||
                         (request <= REQUEST_NEXT && unit->entity_count == 0 && stamp.time >= now &&
                          (stamp.microstep & GRANT_STEP) == GRANT_STEP);
    if (now < 0 || now > scenario->end || !sound_sample || !sound_request)
        return false;
    unit->context.self.now = now;
    unit->next_sample = sample;
    unit->request = (request_t)request;
    unit->request_stamp = stamp;
    unit->tally = tally_unpack(section);
    return true;
}

static bool restore_actors(unit_t *unit, unpacker_t *section)
{
    unpacker_t actors = unpacker_of(unpack_bytes(section));
    while (actors.remaining > 0) {
        uint32_t entity = unpack_u32(&actors);
        if (!unit_owns(unit, entity))
            return false;
        unit->actors[entity].random.position = unpack_u64(&actors);
        unit->actors[entity].sequence = unpack_u64(&actors);
    }
    return !actors.failed;
}

static void restore_routes(unit_t *unit, unpacker_t *section)
{
    for (size_t slot = 0; slot < route_count(unit); slot++) {
        unit->sent[slot] = unpack_u64(section);
        unpacker_t objects = unpacker_of(unpack_bytes(section));
        while (objects.remaining > 0) {
            uint64_t object = unpack_u64(&objects);
            tutti_map_put(&unit->discovered[slot], object, unpack_u32(&objects));
        }
        section->failed |= objects.failed;
    }
}

static void restore_state(unit_t *unit, tutti_bytes_t state, uint32_t version)
{
    stream_t stream = stream_reading(state, version);
    tutti_t *self = unit_open(unit, PHASE_RESTORE, unit->context.self.now);
    if (unit->plugin->restore)
        unit->plugin->restore(self, &stream.outside);
    if (stream.outside.failed || stream.outside.remaining > 0)
        context_fail(&unit->context, "`restore` did not read just what `save` wrote; make them "
                                     "agree, and raise state_version when they change");
    unit_close(unit);
}

static bool restore_unit(engine_t *engine, unpacker_t section, bool *restored, problem_t *problem)
{
    uint32_t index = unpack_u32(&section);
    if (index >= engine->plan.federation->unit_count || restored[index])
        return refuse_damage(problem);
    restored[index] = true;
    unit_t *unit = engine->plan.units[index];
    if (!unit)
        return true;
    uint32_t version = unpack_u32(&section);
    if (!check_plugin(unit, version, &section, problem))
        return false;
    if (!restore_clock(unit, &section) || !restore_actors(unit, &section))
        return refuse_damage(problem);
    restore_routes(unit, &section);
    tutti_bytes_t state = unpack_bytes(&section);
    if (section.failed || section.remaining > 0)
        return refuse_damage(problem);
    restore_state(unit, state, version);
    worker_arm_request(unit->worker, unit);
    return engine_check(engine, problem);
}

static bool restore_sections(engine_t *engine, unpacker_t sections, bool *restored,
                             problem_t *problem)
{
    while (sections.remaining > 0) {
        uint32_t kind = unpack_u32(&sections);
        tutti_bytes_t bytes = unpack_bytes(&sections);
        if (kind == SECTION_UNIT && !sections.failed) {
            if (!restore_unit(engine, unpacker_of(bytes), restored, problem))
                return false;
        } else if (sections.failed || kind != SECTION_EVENTS ||
                   !engine_take_saved_events(engine, bytes)) {
            return refuse_damage(problem);
        }
    }
    for (uint32_t unit = 0; unit < engine->plan.federation->unit_count; unit++)
        if (engine->plan.units[unit] && !restored[unit])
            return refuse_damage(problem);
    return true;
}

bool engine_restore(engine_t *engine, tutti_bytes_t snapshots, problem_t *problem)
{
    bool *restored = tutti_calloc(engine->plan.federation->unit_count, sizeof *restored);
    bool done = restore_sections(engine, unpacker_of(snapshots), restored, problem);
    free(restored);
    return done;
}
