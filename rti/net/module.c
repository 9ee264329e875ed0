#include "net/certificates.h"
#include "net/grpc_log.h"
#include "net/program.h"
#include "net/transport.h"

TUTTI_EXPORT const net_t tutti_net = {
    .version = TUTTI_VERSION,
    .make_authority = certificate_make_authority,
    .issue = certificate_issue,
    .check_identity = certificate_check,
    .open = hub_open,
    .close = hub_close,
    .listen = hub_listen,
    .accept = hub_accept,
    .handshake_failed = grpc_log_take_handshake,
    .dial = hub_dial,
    .wait = hub_wait,
    .peer_is = wire_peer_is,
    .peer_address = wire_peer_address,
    .trust = wire_trust,
    .send = wire_send,
    .receive = wire_receive,
    .parting = wire_parting,
    .closure = wire_closure,
    .release = wire_release,
    .program_plugin = &program_plugin,
};
