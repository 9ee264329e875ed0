// One gRPC stream: its batches, its queues and how it ends.
//
// Asking gRPC for the next message makes it send a window update, which costs as much as a frame.
// So after a frame that passes the turn, the asking waits to share a packet with the answer; or, if
// that is slow to come, for the next tick.
#include "net/transport.h"

#include <assert.h>
#include <grpc/byte_buffer_reader.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/memory.h>

// Until it is trusted, a peer has nothing to send but Hello.
static const double STRANGER_TIMEOUT_SECONDS = 10;
static const double PULSE_SECONDS = 0.25;
static const size_t MOST_PAYLOAD_BYTES = (size_t)64 << 30;

static const grpc_status_code STATUS_OF_PARTING[] = {
    [PARTING_DONE] = GRPC_STATUS_OK,
    [PARTING_FAILED] = GRPC_STATUS_ABORTED,
    [PARTING_REFUSED] = GRPC_STATUS_PERMISSION_DENIED,
    [PARTING_LOST] = GRPC_STATUS_UNAVAILABLE,
};

wire_t *wire_create(hub_t *hub)
{
    wire_t *wire = tutti_calloc(1, sizeof *wire);
    wire->hub = hub;
    for (step_t step = 0; step < STEP_COUNT; step++)
        wire->batches[step] = (batch_t){.wire = wire, .step = step};
    grpc_call_details_init(&wire->details);
    wire->status_text = grpc_empty_slice();
    wire->timeout_seconds = STRANGER_TIMEOUT_SECONDS;
    *TUTTI_APPEND(&hub->wires) = wire;
    return wire;
}

bool wire_is_spent(const wire_t *wire)
{
    for (step_t step = 0; step < STEP_COUNT; step++)
        if (wire->batches[step].under_way)
            return false;
    return wire->released;
}

void wire_free(wire_t *wire)
{
    for (size_t i = wire->sent; i < wire->outbox.count; i++)
        grpc_byte_buffer_destroy(wire->outbox.items[i]);
    for (size_t i = 0; i < LETTERS_A_WIRE; i++)
        letter_free(&wire->letters[i]);
    grpc_metadata_array_destroy(&wire->metadata);
    grpc_metadata_array_destroy(&wire->trailers);
    grpc_call_details_destroy(&wire->details);
    grpc_slice_unref(wire->status_text);
    if (wire->call)
        grpc_call_unref(wire->call);
    if (wire->channel)
        grpc_channel_destroy(wire->channel);
    tutti_buffer_free(&wire->flat);
    free((void *)wire->outbox.items);
    free(wire->address);
    free(wire->why);
    free(wire);
}

static void start(wire_t *wire, step_t step, const grpc_op *operations, size_t count)
{
    batch_t *batch = &wire->batches[step];
    grpc_call_error error = grpc_call_start_batch(wire->call, operations, count, batch, NULL);
    assert(error == GRPC_CALL_OK);
    batch->under_way = true;
}

// The first parting stands. Takes `why`.
static void end(wire_t *wire, parting_t parting, char *why)
{
    if (wire->parting != PARTING_NONE) {
        free(why);
        return;
    }
    wire->parting = parting;
    wire->why = why;
    wire->hub->happenings++;
}

static void cut(wire_t *wire, char *why)
{
    grpc_call_cancel_with_status(wire->call, GRPC_STATUS_UNAVAILABLE, why, NULL);
    wire->drained = true;
    wire->hung_up = true;
    end(wire, PARTING_LOST, why);
}

static bool passes_turn(const Tutti__Frame *message)
{
    Tutti__Frame__BodyCase body = message->body_case;
    if (body == TUTTI__FRAME__BODY_ORDER)
        return message->order->verb != TUTTI__ORDER__VERB__DELIVER;
    return body == TUTTI__FRAME__BODY_REPORT || body == TUTTI__FRAME__BODY_CALL ||
           (body == TUTTI__FRAME__BODY_REPLY && !message->reply->more);
}

static bool is_full(const wire_t *wire)
{
    return wire->arrived - wire->cleared == LETTERS_A_WIRE;
}

static bool may_receive(const wire_t *wire)
{
    return !wire->batches[STEP_RECEIVE].under_way && !wire->batches[STEP_EXCHANGE].under_way &&
           !wire->drained && !is_full(wire);
}

static grpc_op receiving(wire_t *wire)
{
    return (grpc_op){.op = GRPC_OP_RECV_MESSAGE, .data.recv_message.recv_message = &wire->incoming};
}

static void receive_next(wire_t *wire)
{
    grpc_op receive = receiving(wire);
    if (may_receive(wire))
        start(wire, STEP_RECEIVE, &receive, 1);
}

// ---- Sending

static void hang_up(wire_t *wire)
{
    grpc_slice text = grpc_slice_from_copied_string(wire->why);
    grpc_op status = {.op = GRPC_OP_SEND_STATUS_FROM_SERVER,
                      .data.send_status_from_server = {.status = STATUS_OF_PARTING[wire->parting],
                                                       .status_details = &text}};
    grpc_op close = {.op = GRPC_OP_SEND_CLOSE_FROM_CLIENT};
    start(wire, STEP_HANG_UP, wire->channel ? &close : &status, 1);
    grpc_slice_unref(text);
    wire->hung_up = true;
}

static void send_next(wire_t *wire)
{
    if (wire->batches[STEP_SEND].under_way || wire->batches[STEP_EXCHANGE].under_way ||
        wire->hung_up)
        return;
    if (wire->sent < wire->outbox.count) {
        grpc_op both[] = {{.op = GRPC_OP_SEND_MESSAGE,
                           .data.send_message.send_message = wire->outbox.items[wire->sent]},
                          receiving(wire)};
        if (wire->sent + 1 == wire->outbox.count && wire->ends_turn && may_receive(wire))
            start(wire, STEP_EXCHANGE, both, 2);
        else
            start(wire, STEP_SEND, both, 1);
    } else if (wire->released) {
        hang_up(wire);
    }
}

static void note_sent(wire_t *wire, bool success)
{
    grpc_byte_buffer_destroy(wire->outbox.items[wire->sent++]);
    if (wire->sent == wire->outbox.count)
        wire->sent = wire->outbox.count = 0;
    wire->hung_up |= !success;
    send_next(wire);
}

static void enqueue(wire_t *wire, grpc_slice bytes, bool ends_turn)
{
    wire->ends_turn = ends_turn;
    if (!wire->hung_up)
        *TUTTI_APPEND(&wire->outbox) = grpc_raw_byte_buffer_create(&bytes, 1);
    grpc_slice_unref(bytes);
    wire->quiet_seconds = 0;
    send_next(wire);
}

// An exchange holds up all further sending until the answer comes, so it does not suit a stream.
static void put(void *context, const Tutti__Frame *message)
{
    wire_t *wire = context;
    grpc_slice bytes = grpc_slice_malloc(tutti__frame__get_packed_size(message));
    tutti__frame__pack(message, GRPC_SLICE_START_PTR(bytes));
    enqueue(wire, bytes, passes_turn(message) && !wire->streaming);
    if (wire->streaming)
        receive_next(wire);
    wire->streaming = !passes_turn(message);
}

void wire_send(wire_t *wire, const frame_t *frame)
{
    pthread_mutex_lock(&wire->hub->lock);
    codec_put_frame((outlet_t){put, wire}, frame);
    pthread_mutex_unlock(&wire->hub->lock);
}

void wire_send_message(wire_t *wire, Tutti__Frame *message, tutti_bytes_t payload)
{
    pthread_mutex_lock(&wire->hub->lock);
    codec_put_message((outlet_t){put, wire}, message, &payload, 1);
    pthread_mutex_unlock(&wire->hub->lock);
}

// ---- Receiving

static void flatten(grpc_byte_buffer *message, tutti_buffer_t *flat)
{
    grpc_byte_buffer_reader reader;
    flat->size = 0;
    if (!grpc_byte_buffer_reader_init(&reader, message))
        return;
    for (grpc_slice *slice; grpc_byte_buffer_reader_peek(&reader, &slice);)
        tutti_buffer_add(flat, GRPC_SLICE_START_PTR(*slice), GRPC_SLICE_LENGTH(*slice));
    grpc_byte_buffer_reader_destroy(&reader);
}

// Returns whether it is now this side's turn.
static bool file_message(wire_t *wire)
{
    letter_t *letter = &wire->letters[wire->arrived % LETTERS_A_WIRE];
    if (grpc_byte_buffer_length(wire->incoming) > MAX_MESSAGE_BYTES) {
        cut(wire, tutti_strdup("it sent a frame of over 4 MiB"));
        return false;
    }
    flatten(wire->incoming, &wire->flat);
    const char *fault = letter_add(letter, (tutti_bytes_t){wire->flat.data, wire->flat.size},
                                   wire->most_payload_bytes);
    if (fault) {
        cut(wire, tutti_format("it sent %s", fault));
    } else if (letter->message) {
        wire->arrived++;
        wire->hub->happenings++;
    }
    return letter->message && passes_turn(letter->message);
}

static void note_received(wire_t *wire)
{
    if (!wire->incoming) {
        wire->drained = true;
        wire->hub->happenings++;
        if (!wire->channel) // a host is told why, in the status that follows
            end(wire, PARTING_LOST, tutti_strdup("its connection closed"));
        return;
    }
    bool is_wanted = !wire->released && !wire->drained;
    if (is_wanted)
        wire->silent_seconds = 0;
    bool has_turn = is_wanted && file_message(wire);
    grpc_byte_buffer_destroy(wire->incoming);
    wire->incoming = NULL;
    if (!has_turn)
        receive_next(wire);
}

letter_t *wire_receive_letter(wire_t *wire)
{
    pthread_mutex_lock(&wire->hub->lock);
    bool was_full = is_full(wire);
    if (wire->cleared < wire->read)
        letter_clear(&wire->letters[wire->cleared++ % LETTERS_A_WIRE]);
    if (was_full)
        receive_next(wire);
    letter_t *letter =
        wire->read < wire->arrived ? &wire->letters[wire->read++ % LETTERS_A_WIRE] : NULL;
    pthread_mutex_unlock(&wire->hub->lock);
    return letter;
}

const frame_t *wire_receive(wire_t *wire)
{
    letter_t *letter = wire_receive_letter(wire);
    if (!letter)
        return NULL;
    const char *fault = letter_read(letter);
    if (fault)
        wire_reject(wire, fault);
    return fault ? NULL : &letter->frame;
}

// ---- From beginning to end

void wire_begin(wire_t *wire)
{
    grpc_op open[] = {{.op = GRPC_OP_SEND_INITIAL_METADATA},
                      {.op = GRPC_OP_RECV_INITIAL_METADATA,
                       .data.recv_initial_metadata.recv_initial_metadata = &wire->metadata}};
    grpc_op status = {.op = GRPC_OP_RECV_STATUS_ON_CLIENT,
                      .data.recv_status_on_client = {.trailing_metadata = &wire->trailers,
                                                     .status = &wire->status,
                                                     .status_details = &wire->status_text}};
    grpc_op close = {.op = GRPC_OP_RECV_CLOSE_ON_SERVER,
                     .data.recv_close_on_server.cancelled = &wire->cancelled};
    start(wire, STEP_OPEN, open, wire->channel ? 2 : 1);
    start(wire, STEP_END, wire->channel ? &status : &close, 1);
    receive_next(wire);
}

// gRPC tells a bad certificate from an absent server only in its text.
static void note_status(wire_t *wire)
{
    char *text = tutti_strndup((const char *)GRPC_SLICE_START_PTR(wire->status_text),
                               GRPC_SLICE_LENGTH(wire->status_text));
    parting_t parting = PARTING_DONE;
    while (parting < PARTING_LOST && STATUS_OF_PARTING[parting] != wire->status)
        parting++;
    const char *last_error = strstr(text, "last error: ");
    const char *gist = last_error ? strrchr(last_error, ':') + 1 : text;
    gist += strspn(gist, " ");
    if (last_error && strstr(last_error, "is not in peer certificate"))
        end(wire, PARTING_REFUSED,
            tutti_strdup("the RTI's certificate bears another name; give it with --rti-name"));
    else if (last_error && strstr(last_error, "SSL_ERROR_SSL"))
        end(wire, PARTING_REFUSED,
            tutti_format("the RTI's certificate is not to be trusted (%s); check the address, and "
                         "give both sides files of one CA",
                         gist));
    else
        end(wire, parting, tutti_strdup(gist));
    free(text);
}

static void note_caller(wire_t *wire, bool success)
{
    wire->released = !success;
    if (!success)
        return;
    wire->call = wire->offered;
    wire->hub->callers++;
    wire->hub->happenings++;
    wire_begin(wire);
    if (grpc_slice_str_cmp(wire->details.method, JOIN_METHOD) != 0)
        cut(wire, tutti_strdup("it called a method other than " JOIN_METHOD));
    hub_await_caller(wire->hub);
}

void wire_complete(batch_t *batch, bool success)
{
    wire_t *wire = batch->wire;
    batch->under_way = false;
    if (batch->step == STEP_RECEIVE || batch->step == STEP_EXCHANGE)
        note_received(wire);
    if (batch->step == STEP_SEND || batch->step == STEP_EXCHANGE)
        note_sent(wire, success);
    else if (batch->step == STEP_CALLER)
        note_caller(wire, success);
    else if (batch->step == STEP_END && wire->channel)
        note_status(wire);
}

void wire_pass_time(wire_t *wire, double seconds)
{
    if (!wire->call || wire_is_spent(wire))
        return;
    receive_next(wire);
    wire->quiet_seconds += seconds;
    wire->silent_seconds += is_full(wire) && !wire->released ? 0 : seconds;
    double timeout = wire->timeout_seconds;
    if (timeout > 0 && wire->silent_seconds > timeout)
        cut(wire, tutti_format("nothing was heard from it for %g s", timeout));
    else if (wire->quiet_seconds > PULSE_SECONDS && wire->outbox.count == 0)
        enqueue(wire, grpc_empty_slice(), false);
}

void wire_trust(wire_t *wire, double timeout_seconds)
{
    pthread_mutex_lock(&wire->hub->lock);
    wire->most_payload_bytes = MOST_PAYLOAD_BYTES;
    wire->timeout_seconds = timeout_seconds;
    wire->silent_seconds = 0;
    pthread_mutex_unlock(&wire->hub->lock);
}

void wire_reject(wire_t *wire, const char *what)
{
    pthread_mutex_lock(&wire->hub->lock);
    cut(wire, tutti_format("it sent %s", what));
    wire->arrived = wire->read;
    pthread_mutex_unlock(&wire->hub->lock);
}

parting_t wire_parting(wire_t *wire, const char **why)
{
    pthread_mutex_lock(&wire->hub->lock);
    parting_t parting = wire->drained && wire->read == wire->arrived ? wire->parting : PARTING_NONE;
    *why = wire->why;
    pthread_mutex_unlock(&wire->hub->lock);
    return parting;
}

parting_t wire_closure(wire_t *wire)
{
    pthread_mutex_lock(&wire->hub->lock);
    parting_t parting = wire->parting;
    pthread_mutex_unlock(&wire->hub->lock);
    return parting;
}

void wire_abandon(wire_t *wire, parting_t parting, const char *why)
{
    end(wire, parting, tutti_strdup(why));
    wire->released = true;
    wire->timeout_seconds = STRANGER_TIMEOUT_SECONDS;
    wire->cleared = wire->read = wire->arrived;
    receive_next(wire);
    send_next(wire);
}

void wire_release(wire_t *wire, parting_t parting, const char *why)
{
    hub_t *hub = wire->hub;
    pthread_mutex_lock(&hub->lock);
    wire_abandon(wire, parting, why);
    pthread_mutex_unlock(&hub->lock);
}
