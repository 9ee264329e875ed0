// Hubs and wires as the module's own files see them. net.h gives the contracts.
#ifndef RTI_NET_TRANSPORT_H
#define RTI_NET_TRANSPORT_H

#include "net/codec.h"
#include "net/net.h"

#include <grpc/grpc.h>
#include <pthread.h>

#define JOIN_METHOD "/tutti.Rti/Join"

// One letter is being read by the owner, one is arriving, and the others wait. When all are taken
// the wire stops reading, and HTTP/2 holds the sender back.
enum { LETTERS_A_WIRE = 4 };

typedef enum step {
    STEP_CALLER,
    STEP_OPEN,
    STEP_SEND,
    STEP_RECEIVE,
    STEP_EXCHANGE, // stands for a SEND and a RECEIVE
    STEP_HANG_UP,
    STEP_END,
    STEP_COUNT,
} step_t;

// The tag of a gRPC batch. A wire has at most one of each step under way.
typedef struct batch {
    wire_t *wire;
    step_t step;
    bool under_way;
} batch_t;

struct wire {
    hub_t *hub;
    grpc_channel *channel; // NULL on the RTI's side
    grpc_call *call;       // NULL until a peer calls
    grpc_call *offered;    // gRPC sets this without the lock
    batch_t batches[STEP_COUNT];
    grpc_metadata_array metadata, trailers;
    grpc_call_details details;
    grpc_status_code status;
    grpc_slice status_text;
    int cancelled;
    char *address;

    TUTTI_ARRAY(grpc_byte_buffer *) outbox;
    bool ends_turn; // the outbox ends with a frame that the peer will answer
    bool streaming; // the last frame kept the turn
    size_t sent;    // of the outbox
    grpc_byte_buffer *incoming;
    tutti_buffer_t flat; // the incoming message in one piece
    letter_t letters[LETTERS_A_WIRE];
    size_t arrived, read, cleared; // counts of letters
    size_t most_payload_bytes;

    double timeout_seconds;
    double quiet_seconds, silent_seconds; // since this side spoke, and since the peer did
    bool accepted, drained, released, hung_up;
    parting_t parting;
    char *why;
};

struct hub {
    hub_options_t options;
    grpc_completion_queue *queue;
    grpc_server *server;
    pthread_t keeper;
    pthread_mutex_t lock;   // guards the rest, and all wires
    pthread_cond_t changed; // the poller has come back
    pthread_cond_t closing_begun;
    TUTTI_ARRAY(wire_t *) wires;
    size_t callers;       // wires that wait for hub_accept
    uint64_t happenings;  // letters, partings and callers so far
    uint64_t waits;       // calls of hub_wait so far
    double crowded_until; // by clock_seconds: no spinning until then
    bool polling;         // one thread polls, and the others wait for it
    bool closing, server_stopped;
};

hub_t *hub_open(const hub_options_t *options);
void hub_close(hub_t *hub);
void hub_wait(hub_t *hub, uint64_t *seen, double seconds);

bool hub_listen(hub_t *hub, const char *address, const identity_t *identity, uint32_t *port,
                problem_t *problem);
wire_t *hub_accept(hub_t *hub);
wire_t *hub_dial(hub_t *hub, const char *address, const char *rti_name, const identity_t *identity);
bool wire_peer_is(wire_t *wire, const char *name);
const char *wire_peer_address(wire_t *wire);

void wire_trust(wire_t *wire, double timeout_seconds);
void wire_send(wire_t *wire, const frame_t *frame);
const frame_t *wire_receive(wire_t *wire);
parting_t wire_parting(wire_t *wire, const char **why);
parting_t wire_closure(wire_t *wire);
void wire_release(wire_t *wire, parting_t parting, const char *why);

// The same for messages that frame.h does not cover.
void wire_send_message(wire_t *wire, Tutti__Frame *message, tutti_bytes_t payload);
letter_t *wire_receive_letter(wire_t *wire);
// Gives up a peer that has sent `what`.
void wire_reject(wire_t *wire, const char *what);

// The hub's lock is held for these.
wire_t *wire_create(hub_t *hub);
void wire_begin(wire_t *wire); // once it has its call
void wire_complete(batch_t *batch, bool success);
void wire_pass_time(wire_t *wire, double seconds);
void wire_abandon(wire_t *wire, parting_t parting, const char *why);
bool wire_is_spent(const wire_t *wire);
void wire_free(wire_t *wire);
void hub_await_caller(hub_t *hub);

#endif
