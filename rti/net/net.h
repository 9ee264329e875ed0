// All that needs gRPC, protobuf-c or OpenSSL. It is a module of its own, which exports this one
// table, so that a run in one process does not load some fifty libraries.
#ifndef RTI_NET_NET_H
#define RTI_NET_NET_H

#include "base/problem.h"
#include "net/frame.h"
#include "scenario/scenario.h"

#include <tutti/abi.h>

// The name that the RTI's certificate bears, unless a site's own says otherwise.
#define RTI_NAME "rti"

// PEM text. Whoever fills it in allocates it.
typedef struct identity {
    char *authority; // the certificates of those who are trusted to sign
    char *certificate;
    char *key;
} identity_t;

typedef struct hub hub_t;   // a process's end of all its wires
typedef struct wire wire_t; // one stream to one peer

// Why a wire closed.
typedef enum parting {
    PARTING_NONE,
    PARTING_DONE,    // the run is over
    PARTING_FAILED,  // the run failed
    PARTING_REFUSED, // one side does not accept the other, and trying again will not help
    PARTING_LOST,    // the peer is absent, dead, silent or garbled
} parting_t;

typedef struct hub_options {
    // Whether to poll for a moment before sleeping, which pays only on a processor of one's own.
    bool spin;
    // The hub has a thread that keeps the wires alive while the owner is busy, and calls this every
    // few milliseconds. `news` says that a frame or a parting has come which nobody waited for.
    void (*tick)(void *context, bool news);
    void *context;
} hub_options_t;

// What the stand-in for an outside program finds in `self->shared`.
typedef struct program {
    const program_spec_t *spec;
    place_t place;
    const char *folder;    // in which its command starts
    tutti_plugin_t plugin; // the stand-in, with this program's ports and metrics
    hub_t *hub;
    wire_t *wire; // set before `create`
} program_t;

// Calls on a hub and its wires are safe on any thread, but one thread at a time reads a wire.
typedef struct net {
    const char *version; // of Tutti

    // Makes a CA: `authority` and `certificate` are the same.
    bool (*make_authority)(uint32_t days, identity_t *authority, problem_t *problem);
    // Only the certificate for RTI_NAME can serve, and only the others can join.
    bool (*issue)(const identity_t *authority, const char *name, uint32_t days, identity_t *issued,
                  problem_t *problem);
    // Finds what a peer would refuse without saying why. `name` may be NULL.
    bool (*check_identity)(const identity_t *identity, const char *name, problem_t *problem);

    hub_t *(*open)(const hub_options_t *options);
    // Gives the last words on its wires a moment to leave. Release them all first.
    void (*close)(hub_t *hub);
    // `address` is HOST:PORT. Port 0 takes one from the system.
    bool (*listen)(hub_t *hub, const char *address, const identity_t *identity, uint32_t *port,
                   problem_t *problem);
    // The next peer that has shown a good certificate, or NULL.
    wire_t *(*accept)(hub_t *hub);
    // Whether a TLS handshake has failed since the last call, and why.
    bool (*handshake_failed)(problem_t *why);
    // One attempt, whose failure shows as the wire's parting.
    wire_t *(*dial)(hub_t *hub, const char *address, const char *rti_name,
                    const identity_t *identity);
    // Returns once anything has happened since the call that last set `seen`, or after `seconds`.
    void (*wait)(hub_t *hub, uint64_t *seen, double seconds);

    // Whether the peer's certificate bears this name.
    bool (*peer_is)(wire_t *wire, const char *name);
    const char *(*peer_address)(wire_t *wire);
    // Lets the peer send long payloads, and gives it up after so long a silence; 0 is never.
    void (*trust)(wire_t *wire, double timeout_seconds);
    // Copies the frame, and never blocks.
    void (*send)(wire_t *wire, const frame_t *frame);
    // The next frame, valid until the next call; or NULL.
    const frame_t *(*receive)(wire_t *wire);
    // PARTING_NONE until the wire has closed and all its frames are read. `why` lasts as the wire.
    parting_t (*parting)(wire_t *wire, const char **why);
    // The parting as soon as the wire has closed, though frames may be left to read.
    parting_t (*closure)(wire_t *wire);
    // Ends the wire after what was sent. The RTI's peer learns `parting` and `why`.
    void (*release)(wire_t *wire, parting_t parting, const char *why);

    // The callbacks of a stand-in whose `shared` is a program_t.
    const tutti_plugin_t *program_plugin;
} net_t;

#endif
