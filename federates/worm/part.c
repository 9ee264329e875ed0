#include "worm/part.h"

#include "worm/tcp.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE_BYTES = 64, HUGE_PAGE_BYTES = 2 << 20 };

static_assert(sizeof(host_t) == CACHE_LINE_BYTES, "a host has no padding, and fills a cache line");

static uint32_t count_vulnerable(const model_t *model, uint32_t subnet)
{
    uint32_t hosts = model->network.hosts_per_subnet;
    uint32_t count = 0;
    for (uint32_t host = subnet * hosts; host < (subnet + 1) * hosts; host++)
        count += population_is_vulnerable(&model->population, host);
    return count;
}

static bool owns_subnet(tutti_t *self, uint32_t subnet)
{
    const part_t *part = self->state;
    return tutti_owns(self, part->network.subnets[subnet].router);
}

static uint32_t count_own_hosts(tutti_t *self)
{
    const part_t *part = self->state;
    uint32_t hosts = 0;
    for (uint32_t subnet = 0; subnet < part->network.subnet_count; subnet++)
        hosts += owns_subnet(self, subnet) ? part->network.hosts_per_subnet : 0;
    return hosts;
}

// The system backs zeroed memory only as it is written, so room for all costs nothing yet.
// Scans strike at random, so with small pages nearly each would also miss the page table's cache.
static void *reserve_for_hosts(tutti_t *self, size_t count, size_t size)
{
    size_t bytes = count * size;
    size_t alignment = bytes < HUGE_PAGE_BYTES ? CACHE_LINE_BYTES : HUGE_PAGE_BYTES;
    char *room = tutti_allocate(self, bytes + alignment, 1);
    room += -(uintptr_t)room % alignment;
    if (alignment == HUGE_PAGE_BYTES)
        (void)madvise(room, bytes, MADV_HUGEPAGE);
    return room;
}

void part_create(tutti_t *self)
{
    part_t *part = self->state;
    const model_t *model = self->shared;
    const network_t *network = &model->network;
    part->model = model;
    part->config = model->config;
    part->network = *network;
    part->queueing = (queueing_t){(uint32_t)model->config->queue, model->equal_packets,
                                  .turns.record_size = sizeof(turn_t)};
    part->queues = tutti_allocate(self, network->link_count, sizeof *part->queues);
    part->entries = reserve_for_hosts(self, network->host_count, sizeof *part->entries);
    part->hosts = reserve_for_hosts(self, count_own_hosts(self) + 1, sizeof *part->hosts);
    part->subnets = tutti_allocate(self, network->subnet_count, sizeof *part->subnets);
    for (uint32_t subnet = 0; subnet < network->subnet_count; subnet++) {
        if (owns_subnet(self, subnet))
            part->subnets[subnet].unpatched = count_vulnerable(model, subnet);
    }
    part->connections.record_size = sizeof(connection_t);
    part->receptions.record_size = sizeof(reception_t);
}

void part_destroy(tutti_t *self)
{
    part_t *part = self->state;
    pool_free(&part->queueing.turns);
    pool_free(&part->connections);
    pool_free(&part->receptions);
    tutti_map_free(&part->reception_slots);
    free(part->delivered.recent.items);
    free(part->blackholed.recent.items);
    free(part->infections.items);
    free(part->cures.items);
}

// The host whose record a timer will need, or any. Tags come in no order, so it does not branch.
static uint32_t host_of_timer(const tutti_timer_t *timer)
{
    const packet_t *packet = timer->data;
    uint32_t any = 0;
    uint32_t owner = key_host(timer->key);
    const uint32_t *hosts[] = {[TIMER_AT_ROUTER] = &any,
                               [TIMER_AT_LAST_ROUTER] = &packet->to.host,
                               [TIMER_AT_HOST] = &packet->to.host,
                               [TIMER_OUTBREAK] = &owner};
    return *hosts[timer->tag < TIMER_OUTBREAK ? timer->tag : TIMER_OUTBREAK];
}

// A host's record is found through its entry, so the two are fetched in turn.
void part_prefetch(const tutti_t *self, const tutti_timer_t *timer, bool imminent)
{
    const part_t *part = self->state;
    uint32_t host = host_of_timer(timer);
    if (imminent)
        __builtin_prefetch(&part->hosts[part->entries[host].record]);
    else
        __builtin_prefetch(&part->entries[host]);
}

static void transfer_queues(tutti_t *self, tutti_stream_t *stream)
{
    part_t *part = self->state;
    pool_transfer(&part->queueing.turns, stream);
    for (uint32_t router = 0; router < part->network.router_count; router++) {
        if (tutti_owns(self, router))
            tutti_transfer(stream, &part->queues[part->network.routers[router].first_link],
                           network_degree(&part->network, router) * sizeof(queue_t));
    }
}

static void transfer_subnet(part_t *part, uint32_t subnet, tutti_stream_t *stream)
{
    uint32_t hosts = part->network.hosts_per_subnet;
    host_entry_t *entries = &part->entries[(size_t)subnet * hosts];
    TUTTI_TRANSFER(stream, part->subnets[subnet].infected);
    TUTTI_TRANSFER(stream, part->subnets[subnet].unpatched);
    tutti_transfer(stream, entries, hosts * sizeof *entries);
    for (uint32_t i = 0; i < hosts; i++)
        stream->failed |= entries[i].record > part->host_count;
}

static void transfer_hosts(tutti_t *self, tutti_stream_t *stream)
{
    part_t *part = self->state;
    size_t count = tutti_transfer_count(stream, part->host_count, sizeof(host_t));
    if (count > count_own_hosts(self)) {
        stream->failed = true;
        return;
    }
    part->host_count = (uint32_t)count;
    tutti_transfer(stream, part->hosts + 1, count * sizeof(host_t));
    for (uint32_t subnet = 0; subnet < part->network.subnet_count; subnet++) {
        if (owns_subnet(self, subnet))
            transfer_subnet(part, subnet, stream);
    }
}

static void transfer_ledger(ledger_t *ledger, tutti_stream_t *stream)
{
    TUTTI_TRANSFER(stream, ledger->past);
    times_transfer(&ledger->recent, stream);
}

void part_transfer(tutti_t *self, tutti_stream_t *stream)
{
    part_t *part = self->state;
    TUTTI_TRANSFER(stream, part->count);
    transfer_queues(self, stream);
    transfer_hosts(self, stream);
    transfer_ledger(&part->delivered, stream);
    transfer_ledger(&part->blackholed, stream);
    times_transfer(&part->infections, stream);
    times_transfer(&part->cures, stream);
    pool_transfer(&part->connections, stream);
    pool_transfer(&part->receptions, stream);
    if (stream->reading)
        tcp_index_receptions(part);
}
