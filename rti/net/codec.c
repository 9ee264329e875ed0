#include "net/codec.h"

#include <math.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>

_Static_assert((int)PROTOCOL_VERSION == (int)TUTTI__PROTOCOL__PROTOCOL_VERSION &&
                   (int)FRAME_STALL == (int)TUTTI__FRAME__BODY_STALL &&
                   (int)VERB_DELIVER == (int)TUTTI__ORDER__VERB__DELIVER &&
                   (int)CAUSE_CRASH == (int)TUTTI__FAILURE__CAUSE__CRASH,
               "frame.h follows the numbers of rti.proto");

// The room that a snapshot took is not held for the rest of the run.
enum { MOST_KEPT_BYTES = 32 << 20 };

// ---- Writing. protobuf-c has no const in its structs, but packing changes nothing.

static ProtobufCBinaryData binary_of(const void *data, size_t size)
{
    return (ProtobufCBinaryData){.len = size, .data = (uint8_t *)data};
}

static void put_chunks(outlet_t outlet, tutti_bytes_t piece)
{
    Tutti__Frame chunk = TUTTI__FRAME__INIT;
    for (size_t done = 0; done < piece.size; done += chunk.payload.len) {
        size_t left = piece.size - done;
        chunk.payload = binary_of((const char *)piece.data + done,
                                  left < PAYLOAD_CHUNK_BYTES ? left : PAYLOAD_CHUNK_BYTES);
        outlet.put(outlet.context, &chunk);
    }
}

void codec_put_message(outlet_t outlet, Tutti__Frame *body, const tutti_bytes_t *pieces,
                       size_t piece_count)
{
    while (piece_count > 1 && pieces[piece_count - 1].size == 0)
        piece_count--;
    if (piece_count == 1 && pieces[0].size <= PAYLOAD_CHUNK_BYTES) {
        body->payload = binary_of(pieces[0].data, pieces[0].size);
        outlet.put(outlet.context, body);
        return;
    }
    tutti_buffer_t gathered = {0};
    for (size_t i = 0; i < piece_count; i++) {
        if (gathered.size + pieces[i].size > PAYLOAD_CHUNK_BYTES) {
            put_chunks(outlet, (tutti_bytes_t){gathered.data, gathered.size});
            gathered.size = 0;
        }
        if (pieces[i].size > PAYLOAD_CHUNK_BYTES)
            put_chunks(outlet, pieces[i]);
        else if (pieces[i].size > 0)
            tutti_buffer_add(&gathered, pieces[i].data, pieces[i].size);
    }
    body->payload = binary_of(gathered.data, gathered.size);
    outlet.put(outlet.context, body);
    tutti_buffer_free(&gathered);
}

static Tutti__Stamp stamp_message(stamp_t stamp)
{
    Tutti__Stamp message = TUTTI__STAMP__INIT;
    message.time = stamp.time;
    message.microstep = stamp.microstep;
    return message;
}

// Parcels as the blocks of a message and the pieces of its payload, with room for two more pieces.
typedef struct cargo {
    Tutti__Block **blocks;
    tutti_bytes_t *pieces;
    struct label {
        Tutti__Block block;
        Tutti__Stamp earliest;
    } * labels;
} cargo_t;

static cargo_t cargo_of(const parcel_t *parcels, size_t count)
{
    cargo_t cargo = {tutti_calloc(count, sizeof(Tutti__Block *)),
                     tutti_calloc(count + 2, sizeof *cargo.pieces),
                     tutti_calloc(count, sizeof *cargo.labels)};
    for (size_t i = 0; i < count; i++) {
        struct label *label = &cargo.labels[i];
        *label = (struct label){TUTTI__BLOCK__INIT, stamp_message(parcels[i].earliest)};
        label->block.host = parcels[i].host;
        label->block.earliest = &label->earliest;
        label->block.size = parcels[i].events.size;
        cargo.blocks[i] = &label->block;
        cargo.pieces[i] = parcels[i].events;
    }
    return cargo;
}

static void cargo_free(cargo_t *cargo)
{
    free((void *)cargo->blocks);
    free(cargo->pieces);
    free(cargo->labels);
}

static void put_order(outlet_t outlet, Tutti__Frame message, const order_t *order)
{
    cargo_t cargo = cargo_of(order->parcels, order->parcel_count);
    Tutti__Stamp bound = stamp_message(order->bound);
    Tutti__Order body = TUTTI__ORDER__INIT;
    body.verb = (Tutti__Order__Verb)order->verb;
    body.epoch = order->epoch;
    body.bound = &bound;
    body.blocks = cargo.blocks;
    body.n_blocks = order->parcel_count;
    message.order = &body;
    cargo.pieces[order->parcel_count] = order->snapshots;
    codec_put_message(outlet, &message, cargo.pieces, order->parcel_count + 1);
    cargo_free(&cargo);
}

static void put_report(outlet_t outlet, Tutti__Frame message, const host_report_t *report)
{
    cargo_t cargo = cargo_of(report->parcels, report->parcel_count);
    Tutti__Stamp next = stamp_message(report->next);
    Tutti__Report body = TUTTI__REPORT__INIT;
    body.epoch = report->epoch;
    body.next = &next;
    body.blocks = cargo.blocks;
    body.n_blocks = report->parcel_count;
    body.records_size = report->records.size;
    body.events = report->events;
    body.busy_seconds = report->busy_seconds;
    message.report = &body;
    cargo.pieces[report->parcel_count] = report->records;
    cargo.pieces[report->parcel_count + 1] = report->snapshot;
    codec_put_message(outlet, &message, cargo.pieces, report->parcel_count + 2);
    cargo_free(&cargo);
}

static void put_hello(outlet_t outlet, Tutti__Frame message, const hello_t *hello)
{
    Tutti__Hello body = TUTTI__HELLO__INIT;
    body.protocol = hello->protocol;
    body.name = (char *)hello->name;
    body.version = (char *)hello->version;
    body.program = hello->program;
    body.can_save = hello->can_save;
    message.hello = &body;
    outlet.put(outlet.context, &message);
}

static void put_briefing(outlet_t outlet, Tutti__Frame message, const frame_t *frame)
{
    Tutti__Briefing body = TUTTI__BRIEFING__INIT;
    body.timeout_seconds = frame->briefing.timeout_seconds;
    message.briefing = &body;
    codec_put_message(outlet, &message, &frame->briefing.packed, 1);
}

static void put_failure(outlet_t outlet, Tutti__Frame message, const frame_t *frame)
{
    Tutti__Failure body = TUTTI__FAILURE__INIT;
    body.cause = (Tutti__Failure__Cause)frame->failure.cause;
    body.text = (char *)frame->failure.text;
    message.failure = &body;
    outlet.put(outlet.context, &message);
}

static void put_stall(outlet_t outlet, Tutti__Frame message, const frame_t *frame)
{
    Tutti__Stall body = TUTTI__STALL__INIT;
    body.unit = frame->stall.unit;
    body.time = frame->stall.time;
    message.stall = &body;
    outlet.put(outlet.context, &message);
}

void codec_put_frame(outlet_t outlet, const frame_t *frame)
{
    Tutti__Frame message = TUTTI__FRAME__INIT;
    message.body_case = (Tutti__Frame__BodyCase)frame->kind;
    switch (frame->kind) {
    case FRAME_HELLO:
        put_hello(outlet, message, &frame->hello);
        break;
    case FRAME_BRIEFING:
        put_briefing(outlet, message, frame);
        break;
    case FRAME_ORDER:
        put_order(outlet, message, &frame->order);
        break;
    case FRAME_REPORT:
        put_report(outlet, message, &frame->report);
        break;
    case FRAME_FAILURE:
        put_failure(outlet, message, frame);
        break;
    case FRAME_STALL:
        put_stall(outlet, message, frame);
        break;
    }
}

// ---- Reading

const char *letter_add(letter_t *letter, tutti_bytes_t message, size_t most_payload_bytes)
{
    Tutti__Frame *read = tutti__frame__unpack(NULL, message.size, message.data);
    if (!read)
        return "a frame that is not of this protocol";
    bool fits = letter->payload.size + read->payload.len <= most_payload_bytes;
    if (fits && read->payload.len > 0) {
        // protobuf-c's default allocator is malloc, so a first piece can be taken over whole.
        tutti_buffer_t piece = {(char *)read->payload.data, read->payload.len, read->payload.len};
        read->payload = binary_of(NULL, 0);
        tutti_buffer_move(&piece, &letter->payload);
        tutti_buffer_free(&piece);
    }
    if (fits && read->body_case != TUTTI__FRAME__BODY__NOT_SET)
        letter->message = read;
    else
        tutti__frame__free_unpacked(read, NULL);
    return fits ? NULL : "a frame that is too long";
}

static bool read_stamp(const Tutti__Stamp *message, stamp_t *stamp)
{
    *stamp = message ? (stamp_t){message->time, message->microstep} : (stamp_t){0, 0};
    return stamp->time >= 0 && !stamp_before(STAMP_NEVER, *stamp);
}

static bool split_off(tutti_bytes_t *rest, uint64_t size, tutti_bytes_t *front)
{
    if (size > rest->size)
        return false;
    *front = (tutti_bytes_t){rest->data, size};
    *rest = (tutti_bytes_t){(const char *)rest->data + size, rest->size - size};
    return true;
}

static bool read_parcels(letter_t *letter, Tutti__Block *const *blocks, size_t count,
                         tutti_bytes_t *rest)
{
    for (size_t i = 0; i < count; i++) {
        parcel_t *parcel = TUTTI_APPEND(&letter->parcels);
        parcel->host = blocks[i]->host;
        if (!read_stamp(blocks[i]->earliest, &parcel->earliest) ||
            !split_off(rest, blocks[i]->size, &parcel->events))
            return false;
    }
    return true;
}

static bool read_order(letter_t *letter, const Tutti__Order *body, tutti_bytes_t payload)
{
    order_t *order = &letter->frame.order;
    *order = (order_t){.verb = (verb_t)body->verb, .epoch = body->epoch, .snapshots = payload};
    bool sound = (uint32_t)body->verb <= VERB_DELIVER && read_stamp(body->bound, &order->bound) &&
                 read_parcels(letter, body->blocks, body->n_blocks, &order->snapshots);
    order->parcels = letter->parcels.items;
    order->parcel_count = letter->parcels.count;
    return sound;
}

static bool read_report(letter_t *letter, const Tutti__Report *body, tutti_bytes_t payload)
{
    host_report_t *report = &letter->frame.report;
    *report = (host_report_t){.epoch = body->epoch,
                              .snapshot = payload,
                              .events = body->events,
                              .busy_seconds = body->busy_seconds};
    bool sound = isfinite(body->busy_seconds) && read_stamp(body->next, &report->next) &&
                 read_parcels(letter, body->blocks, body->n_blocks, &report->snapshot) &&
                 split_off(&report->snapshot, body->records_size, &report->records);
    report->parcels = letter->parcels.items;
    report->parcel_count = letter->parcels.count;
    return sound;
}

static bool read_body(letter_t *letter, const Tutti__Frame *message, tutti_bytes_t payload)
{
    frame_t *frame = &letter->frame;
    switch (message->body_case) {
    case TUTTI__FRAME__BODY_HELLO:
        frame->hello =
            (hello_t){message->hello->protocol, message->hello->name, message->hello->version,
                      message->hello->program, message->hello->can_save};
        return true;
    case TUTTI__FRAME__BODY_BRIEFING:
        frame->briefing.timeout_seconds = message->briefing->timeout_seconds;
        frame->briefing.packed = payload;
        return frame->briefing.timeout_seconds >= 0;
    case TUTTI__FRAME__BODY_ORDER:
        return read_order(letter, message->order, payload);
    case TUTTI__FRAME__BODY_REPORT:
        return read_report(letter, message->report, payload);
    case TUTTI__FRAME__BODY_FAILURE:
        frame->failure.cause = (cause_t)message->failure->cause;
        frame->failure.text = message->failure->text;
        return (uint32_t)message->failure->cause <= CAUSE_CRASH;
    case TUTTI__FRAME__BODY_STALL:
        frame->stall.unit = message->stall->unit;
        frame->stall.time = message->stall->time;
        return frame->stall.time >= 0;
    default:
        return false;
    }
}

const char *letter_read(letter_t *letter)
{
    tutti_bytes_t payload = {letter->payload.data ? letter->payload.data : "",
                             letter->payload.size};
    letter->frame.kind = (frame_kind_t)letter->message->body_case;
    return read_body(letter, letter->message, payload) ? NULL : "a malformed frame";
}

void letter_clear(letter_t *letter)
{
    if (letter->message)
        tutti__frame__free_unpacked(letter->message, NULL);
    letter->message = NULL;
    letter->parcels.count = 0;
    letter->payload.size = 0;
    if (letter->payload.capacity > MOST_KEPT_BYTES)
        tutti_buffer_free(&letter->payload);
}

void letter_free(letter_t *letter)
{
    letter_clear(letter);
    tutti_buffer_free(&letter->payload);
    free(letter->parcels.items);
}
