// Who may join.
#include "launch/hosts/lobby.h"

#include "base/clock.h"
#include "launch/console.h"

#include <string.h>

enum { MOST_STRANGERS = 64 };

static const double HELLO_SECONDS = 10;

// A peer that keeps trying is told each time, but the user only once.
static void note_refusal(lobby_t *lobby, const char *who, const char *why)
{
    if (strcmp(why, lobby->last_refusal.text) != 0)
        console_note("refused %s: %s", who, why);
    problem_set(&lobby->last_refusal, STATUS_FAILED, "%s", why);
}

static void refuse(lobby_t *lobby, wire_t *wire, parting_t parting, const char *why)
{
    note_refusal(lobby, lobby->net->peer_address(wire), why);
    lobby->net->release(wire, parting, why);
}

static peer_t *find_peer(lobby_t *lobby, const hello_t *hello, problem_t *why)
{
    tutti_buffer_t awaited = {0};
    peer_t *found = NULL;
    for (size_t i = 0; i < lobby->peers.count; i++) {
        peer_t *peer = &lobby->peers.items[i];
        if ((peer->program != NULL) != hello->program)
            continue;
        found = strcmp(peer->name, hello->name) == 0 ? peer : found;
        tutti_buffer_printf(&awaited, "%s\"%s\"", awaited.size ? ", " : "", peer->name);
    }
    problem_set(why, STATUS_FAILED, "the run awaits no %s \"%.80s\"; it has %.1000s",
                hello->program ? "program" : "host", hello->name,
                awaited.size ? tutti_buffer_text(&awaited) : "none");
    tutti_buffer_free(&awaited);
    return found;
}

static bool check_hello(const lobby_t *lobby, wire_t *wire, const frame_t *frame, problem_t *why)
{
    const hello_t *hello = &frame->hello;
    if (frame->kind != FRAME_HELLO)
        return problem_set(why, STATUS_FAILED, "its first frame is not Hello");
    if (!lobby->net->peer_is(wire, hello->name))
        return problem_set(
            why, STATUS_FAILED,
            "its certificate does not bear the name \"%.80s\"; each host needs its own",
            hello->name);
    // A program may be older than the RTI. A host may not, and the next test sees to that.
    if (hello->protocol < 1 || hello->protocol > PROTOCOL_VERSION)
        return problem_set(why, STATUS_FAILED,
                           "\"%s\" speaks protocol version %u, and the RTI version %d; run one "
                           "release of Tutti everywhere",
                           hello->name, hello->protocol, PROTOCOL_VERSION);
    if (!hello->program && strcmp(hello->version, TUTTI_VERSION) != 0)
        return problem_set(why, STATUS_FAILED,
                           "\"%s\" runs Tutti %.40s, and the RTI " TUTTI_VERSION "; run one "
                           "release everywhere",
                           hello->name, hello->version);
    return true;
}

// The wire goes to a peer, or is released.
static peer_t *answer(lobby_t *lobby, wire_t *wire, const frame_t *frame)
{
    problem_t why;
    peer_t *peer =
        check_hello(lobby, wire, frame, &why) ? find_peer(lobby, &frame->hello, &why) : NULL;
    if (!peer) {
        refuse(lobby, wire, PARTING_REFUSED, why.text);
        return NULL;
    }
    if (peer->wire) { // it may be back before its old wire has timed out, so it may try again
        problem_set(&why, STATUS_FAILED, "\"%s\" has already joined", peer->name);
        refuse(lobby, wire, PARTING_LOST, why.text);
        return NULL;
    }
    peer->wire = wire;
    peer->can_save = frame->hello.can_save;
    return peer;
}

// Returns whether the caller has been dealt with.
static bool hear_caller(lobby_t *lobby, caller_t caller, peer_t **joined)
{
    const frame_t *frame = lobby->net->receive(caller.wire);
    const char *why = NULL;
    if (frame)
        *joined = answer(lobby, caller.wire, frame);
    else if (lobby->net->parting(caller.wire, &why) != PARTING_NONE ||
             clock_seconds() - caller.since > HELLO_SECONDS)
        refuse(lobby, caller.wire, PARTING_LOST, why ? why : "it did not say Hello");
    else
        return false;
    return true;
}

peer_t *lobby_admit(lobby_t *lobby)
{
    problem_t why;
    if (lobby->net->handshake_failed(&why))
        note_refusal(lobby, "a connection in the TLS handshake", why.text);
    for (wire_t *wire; (wire = lobby->net->accept(lobby->hub));) {
        if (lobby->callers.count < lobby->peers.count + MOST_STRANGERS)
            *TUTTI_APPEND(&lobby->callers) = (caller_t){wire, clock_seconds()};
        else
            refuse(lobby, wire, PARTING_LOST, "too many are calling at once");
    }
    peer_t *joined = NULL;
    for (size_t i = lobby->callers.count; i > 0 && !joined; i--)
        if (hear_caller(lobby, lobby->callers.items[i - 1], &joined))
            lobby->callers.items[i - 1] = lobby->callers.items[--lobby->callers.count];
    return joined;
}
