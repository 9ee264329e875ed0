#include "net/program.h"

#include "net/transport.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/federate.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/text.h>

_Static_assert((int)TUTTI_BYTES == (int)TUTTI__FIELD__TYPE__BYTES &&
                   (int)TUTTI_REMOVE == (int)TUTTI__CALL__CHANGE__REMOVE,
               "rti.proto follows the numbers of the ABI");

// The rest of a frame is room for the Call around the Setup.
enum { MOST_SETUP_BYTES = 3 << 20 };

static const double WAIT_SECONDS = 0.1;

// A field of a program's port; see program_spec_t.
typedef union slot {
    int64_t integer;
    double real;
    bool flag;
    const char *text;
    tutti_bytes_t bytes;
} slot_t;

static const Tutti__Value__KindCase KIND_OF_TYPE[] = {
    [TUTTI_INT] = TUTTI__VALUE__KIND_INTEGER, [TUTTI_REAL] = TUTTI__VALUE__KIND_REAL,
    [TUTTI_BOOL] = TUTTI__VALUE__KIND_FLAG,   [TUTTI_TIME] = TUTTI__VALUE__KIND_INTEGER,
    [TUTTI_TEXT] = TUTTI__VALUE__KIND_TEXT,   [TUTTI_BYTES] = TUTTI__VALUE__KIND_DATA,
};

typedef struct state {
    uint32_t port_count, metric_count;
} state_t;

static const program_spec_t *spec_of(const tutti_t *self)
{
    const program_t *program = self->shared;
    return program->spec;
}

static size_t count_fields(const tutti_port_t *port)
{
    size_t count = 0;
    while (port->fields && port->fields[count].name)
        count++;
    return count;
}

// protobuf-c passes any bytes for a string, but other libraries drop a frame that is not UTF-8.
static bool is_sound(const Tutti__Value *value)
{
    return value->kind_case != TUTTI__VALUE__KIND_TEXT ||
           tutti_text_is_utf8(value->text, strlen(value->text));
}

// ---- What the program did

static bool read_value(const Tutti__Value *value, tutti_type_t type, slot_t *slot)
{
    if (value->kind_case != KIND_OF_TYPE[type] || !is_sound(value))
        return false;
    if (type == TUTTI_REAL)
        slot->real = value->real;
    else if (type == TUTTI_BOOL)
        slot->flag = value->flag;
    else if (type == TUTTI_TEXT)
        slot->text = value->text;
    else if (type == TUTTI_BYTES)
        slot->bytes = (tutti_bytes_t){value->data.data, value->data.len};
    else
        slot->integer = value->integer;
    return true;
}

static void publish(tutti_t *self, const Tutti__Action *action)
{
    const state_t *state = self->state;
    if (action->port >= state->port_count) {
        tutti_fail(self, "the program sent on port %u, which the scenario lacks", action->port);
        return;
    }
    const tutti_port_t *port = &spec_of(self)->ports[action->port];
    size_t count = count_fields(port);
    slot_t *slots = tutti_calloc(count, sizeof *slots);
    bool fits = action->n_values == count;
    for (size_t i = 0; fits && i < count; i++)
        fits = read_value(action->values[i], port->fields[i].type, &slots[i]);
    if (!fits)
        tutti_fail(self, "the program's values do not fit the fields of port \"%s\"", port->name);
    else if (action->service == TUTTI__ACTION__SERVICE__SEND)
        tutti_send_after(self, action->port, action->delay, action->key, slots);
    else
        tutti_update_object(self, action->port, action->object, slots);
    free(slots);
}

static void perform(tutti_t *self, const Tutti__Action *action)
{
    switch (action->service) {
    case TUTTI__ACTION__SERVICE__SEND:
    case TUTTI__ACTION__SERVICE__UPDATE_OBJECT:
        publish(self, action);
        break;
    case TUTTI__ACTION__SERVICE__DELETE_OBJECT:
        tutti_delete_object(self, action->port, action->object);
        break;
    case TUTTI__ACTION__SERVICE__SET_TIMER:
        tutti_schedule(self, self->entity, action->delay, 0, action->key, action->data.data,
                       action->data.len);
        break;
    case TUTTI__ACTION__SERVICE__REQUEST_TIME:
        tutti_request_time(self, action->time);
        break;
    case TUTTI__ACTION__SERVICE__REQUEST_NEXT:
        tutti_request_next(self, action->time);
        break;
    case TUTTI__ACTION__SERVICE__RESIGN:
        tutti_resign(self);
        break;
    case TUTTI__ACTION__SERVICE__WRITE:
        tutti_write(self, action->file, action->data.len ? (void *)action->data.data : "",
                    action->data.len);
        break;
    case TUTTI__ACTION__SERVICE__WARN:
        tutti_warn(self, "%s", action->text);
        break;
    case TUTTI__ACTION__SERVICE__FAIL:
        tutti_fail(self, "%s", action->text);
        break;
    case TUTTI__ACTION__SERVICE__UNKNOWN:
        tutti_fail(self, "the program sent an action with no service; set Action.service");
        break;
    default:
        tutti_fail(self, "the program called a service that this Tutti lacks; upgrade Tutti");
    }
}

// ---- The round trip

static const letter_t *await_reply(tutti_t *self)
{
    const program_t *program = self->shared;
    for (uint64_t seen = 0;; hub_wait(program->hub, &seen, WAIT_SECONDS)) {
        const letter_t *letter = wire_receive_letter(program->wire);
        if (letter && letter->message->body_case == TUTTI__FRAME__BODY_REPLY)
            return letter;
        if (letter)
            wire_reject(program->wire, "a frame that is no reply");
        const char *why = NULL;
        if (wire_parting(program->wire, &why) != PARTING_NONE) {
            tutti_fail(self, "the program is lost: %s", why);
            return NULL;
        }
    }
}

// Returns the last reply, which lasts until the next call; or NULL after a failure.
static const letter_t *ask(tutti_t *self, Tutti__Call *call, tutti_bytes_t payload)
{
    const program_t *program = self->shared;
    Tutti__Frame frame = TUTTI__FRAME__INIT;
    frame.body_case = TUTTI__FRAME__BODY_CALL;
    frame.call = call;
    call->now = self->now;
    wire_send_message(program->wire, &frame, payload);
    for (const letter_t *letter; (letter = await_reply(self));) {
        const Tutti__Reply *reply = letter->message->reply;
        for (size_t i = 0; i < reply->n_actions; i++)
            perform(self, reply->actions[i]);
        if (!reply->more)
            return letter;
    }
    return NULL;
}

static Tutti__Call call_of(Tutti__Call__Callback callback)
{
    Tutti__Call call = TUTTI__CALL__INIT;
    call.callback = callback;
    return call;
}

static const letter_t *ask_plainly(tutti_t *self, Tutti__Call__Callback callback)
{
    Tutti__Call call = call_of(callback);
    return ask(self, &call, (tutti_bytes_t){0});
}

// ---- Callbacks

static Tutti__Port *describe_port(tutti_t *self, uint32_t index, tutti_arena_t *arena)
{
    const tutti_port_t *port = &spec_of(self)->ports[index];
    Tutti__Port *message = tutti_arena_calloc(arena, 1, sizeof *message);
    tutti__port__init(message);
    message->name = (char *)port->name;
    message->output = port->direction == TUTTI_OUT;
    message->objects = (port->flags & TUTTI_OBJECTS) != 0;
    message->lookahead = port->lookahead;
    message->connected = tutti_connected(self, index);
    message->n_fields = count_fields(port);
    message->fields = tutti_arena_calloc(arena, message->n_fields, sizeof(Tutti__Field *));
    for (size_t i = 0; i < message->n_fields; i++) {
        Tutti__Field *field = message->fields[i] = tutti_arena_calloc(arena, 1, sizeof *field);
        tutti__field__init(field);
        field->name = (char *)port->fields[i].name;
        field->type = (Tutti__Field__Type)port->fields[i].type;
    }
    return message;
}

static void create(tutti_t *self)
{
    const program_spec_t *spec = spec_of(self);
    state_t *state = self->state;
    while (spec->ports[state->port_count].name)
        state->port_count++;
    while (spec->metrics[state->metric_count].name)
        state->metric_count++;
    tutti_arena_t arena = {0};
    Tutti__Setup setup = TUTTI__SETUP__INIT;
    setup.config = (char *)spec->config;
    setup.seed = tutti_random_bits(self, &(tutti_random_t){.id = 0});
    setup.end = self->end;
    setup.ports = tutti_arena_calloc(&arena, state->port_count, sizeof(Tutti__Port *));
    for (; setup.n_ports < state->port_count; setup.n_ports++)
        setup.ports[setup.n_ports] = describe_port(self, (uint32_t)setup.n_ports, &arena);
    setup.metrics = tutti_arena_calloc(&arena, state->metric_count, sizeof(char *));
    for (; setup.n_metrics < state->metric_count; setup.n_metrics++)
        setup.metrics[setup.n_metrics] = (char *)spec->metrics[setup.n_metrics].name;
    Tutti__Call call = call_of(TUTTI__CALL__CALLBACK__CREATE);
    call.setup = &setup;
    if (tutti__setup__get_packed_size(&setup) <= MOST_SETUP_BYTES)
        ask(self, &call, (tutti_bytes_t){0});
    else
        tutti_fail(self, "its config and ports take over 3 MiB; let the program read a file");
    tutti_arena_free(&arena);
}

static void start(tutti_t *self)
{
    ask_plainly(self, TUTTI__CALL__CALLBACK__START);
}

static void write_value(const slot_t *slot, tutti_type_t type, Tutti__Value *value)
{
    tutti__value__init(value);
    value->kind_case = KIND_OF_TYPE[type];
    if (type == TUTTI_REAL)
        value->real = slot->real;
    else if (type == TUTTI_BOOL)
        value->flag = slot->flag;
    else if (type == TUTTI_TEXT)
        value->text = (char *)(slot->text ? slot->text : "");
    else if (type == TUTTI_BYTES)
        value->data = (ProtobufCBinaryData){slot->bytes.size, (uint8_t *)slot->bytes.data};
    else
        value->integer = slot->integer;
}

static void message(tutti_t *self, const tutti_message_t *message)
{
    const tutti_port_t *port = &spec_of(self)->ports[message->port];
    const slot_t *slots = message->data;
    Tutti__Call call = call_of(TUTTI__CALL__CALLBACK__MESSAGE);
    call.port = message->port;
    call.change = (Tutti__Call__Change)message->change;
    call.sender = (char *)message->sender;
    call.object = message->object;
    call.n_values = message->change == TUTTI_REMOVE ? 0 : count_fields(port);
    call.values = tutti_calloc(call.n_values, sizeof(Tutti__Value *));
    Tutti__Value *values = tutti_calloc(call.n_values, sizeof *values);
    const char *unsound = NULL;
    for (size_t i = 0; i < call.n_values; i++) {
        call.values[i] = &values[i];
        write_value(&slots[i], port->fields[i].type, &values[i]);
        if (!is_sound(&values[i]))
            unsound = port->fields[i].name;
    }
    if (unsound)
        tutti_fail(self, "\"%s\" sent it text that is not UTF-8, for field \"%s\"; use bytes",
                   message->sender, unsound);
    else
        ask(self, &call, (tutti_bytes_t){0});
    free((void *)call.values);
    free(values);
}

static void timer(tutti_t *self, const tutti_timer_t *timer)
{
    Tutti__Call call = call_of(TUTTI__CALL__CALLBACK__TIMER);
    call.data = (ProtobufCBinaryData){timer->size, (uint8_t *)timer->data};
    ask(self, &call, (tutti_bytes_t){0});
}

static void grant(tutti_t *self)
{
    ask_plainly(self, TUTTI__CALL__CALLBACK__GRANT);
}

static void sample(tutti_t *self, double *metrics)
{
    const state_t *state = self->state;
    const letter_t *letter =
        state->metric_count > 0 ? ask_plainly(self, TUTTI__CALL__CALLBACK__SAMPLE) : NULL;
    if (!letter)
        return;
    const Tutti__Reply *reply = letter->message->reply;
    if (reply->n_metrics == state->metric_count)
        memcpy(metrics, reply->metrics, reply->n_metrics * sizeof *metrics);
    else
        tutti_fail(self, "the program gave %zu metrics, but the scenario declares %u; give each",
                   reply->n_metrics, state->metric_count);
}

static void finish(tutti_t *self)
{
    ask_plainly(self, TUTTI__CALL__CALLBACK__FINISH);
}

static void save(tutti_t *self, tutti_stream_t *stream)
{
    const letter_t *letter = ask_plainly(self, TUTTI__CALL__CALLBACK__SAVE);
    if (letter && letter->payload.size > 0)
        tutti_transfer(stream, letter->payload.data, letter->payload.size);
}

static void restore(tutti_t *self, tutti_stream_t *stream)
{
    size_t size = stream->remaining;
    void *saved = tutti_calloc(size, 1);
    tutti_transfer(stream, saved, size);
    Tutti__Call call = call_of(TUTTI__CALL__CALLBACK__RESTORE);
    ask(self, &call, (tutti_bytes_t){saved, size});
    free(saved);
}

const tutti_plugin_t program_plugin = {
    TUTTI_ABI,
    .help = "An outside program",
    .state_size = sizeof(state_t),
    .create = create,
    .start = start,
    .message = message,
    .timer = timer,
    .grant = grant,
    .sample = sample,
    .finish = finish,
    .save = save,
    .restore = restore,
};
