// A worm that spreads through a network of routers, queues and hosts, packet by packet. Packets are
// records in the event queue: the model holds no exploit and opens no socket.
//
// Each router, with its hosts, is an entity.
#include "worm/agent.h"
#include "worm/analysis.h"
#include "worm/background.h"
#include "worm/defence.h"
#include "worm/epidemic.h"
#include "worm/forward.h"
#include "worm/metrics.h"
#include "worm/ports.h"
#include "worm/tcp.h"

static void start(tutti_t *self)
{
    epidemic_start(self);
    background_start(self);
    defence_start(self);
}

static void arrive_at_host(tutti_t *self, const tutti_timer_t *timer)
{
    part_t *part = self->state;
    const packet_t *packet = timer->data;
    part->count.arrivals++;
    part->count.delivered++;
    if (packet->kind == PACKET_WORM)
        epidemic_infect(self, packet->to.host);
    else if (packet->kind == PACKET_BACKGROUND)
        background_receive(self, packet);
    else if (packet->kind < PACKET_SYN_ACK)
        tcp_victim_receive(self, key_host(timer->key), packet);
    else
        tcp_attacker_receive(self, key_host(timer->key), packet);
}

static void on_timer(tutti_t *self, const tutti_timer_t *timer)
{
    static void (*const handlers[])(tutti_t *, const tutti_timer_t *) = {
        [TIMER_AT_ROUTER] = forward_at_router, [TIMER_AT_LAST_ROUTER] = forward_at_last_router,
        [TIMER_AT_HOST] = arrive_at_host,      [TIMER_OUTBREAK] = epidemic_break_out,
        [TIMER_UDP_SCAN] = agent_udp_scan,     [TIMER_TCP_SCAN] = agent_tcp_scan,
        [TIMER_CONNECT] = agent_connect,       [TIMER_RETRANSMIT] = tcp_retransmit,
        [TIMER_FLOW] = background_send,        [TIMER_PATCH] = defence_patch,
    };
    assert(timer->tag < TUTTI_COUNT(handlers));
    handlers[timer->tag](self, timer);
}

TUTTI_EXPORT const tutti_plugin_t tutti_plugin = {
    TUTTI_ABI,
    .help = "A worm that spreads through a network of routers and hosts, packet by packet",
    .version = "1.0",
    .parameters = config_parameters,
    .config_size = sizeof(config_t),
    .ports = ports_table,
    .metrics = metrics_table,
    .charts = metrics_charts,
    .state_size = sizeof(part_t),
    .state_version = 1,
    .prepare = model_prepare,
    .release = model_release,
    .create = part_create,
    .start = start,
    .message = ports_receive,
    .timer = on_timer,
    .sample = metrics_sample,
    .destroy = part_destroy,
    .save = part_transfer,
    .restore = part_transfer,
    .analyze = analysis_put,
    .graph = analysis_graph,
    .derive = metrics_derive,
    .share = metrics_share,
    .merge = metrics_merge,
    .prefetch = part_prefetch,
};
