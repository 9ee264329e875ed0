// Drives gRPC's completion queue. The thread that waits does the polling, since handing a frame
// from one thread to another would cost as much as the round trip. A keeper thread steps in while
// the owner is busy.
#include "net/transport.h"

#include "base/clock.h"
#include "base/processors.h"
#include "base/signal_mask.h"
#include "net/grpc_log.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>

enum { KEPT_HEAP_BYTES = 64 << 20 };

static const double SPIN_SECONDS = 500e-6;
static const double BUSY_TICK_SECONDS = 2e-3;
static const double IDLE_TICK_SECONDS = 20e-3;
// A longer gap means that this process was stopped, which is no silence of its peers.
static const double LONGEST_TICK_SECONDS = 0.2;
static const double FAREWELL_SECONDS = 1;

static struct timespec timespec_of(double seconds)
{
    time_t whole = (time_t)seconds;
    return (struct timespec){whole, (long)((seconds - (double)whole) * 1e9)};
}

static void sleep_until(hub_t *hub, pthread_cond_t *condition, double deadline)
{
    struct timespec until = timespec_of(deadline);
    pthread_cond_clockwait(condition, &hub->lock, CLOCK_MONOTONIC, &until);
}

static grpc_event next_event(hub_t *hub, double seconds)
{
    gpr_timespec span = seconds > 0 ? gpr_time_from_micros((int64_t)(seconds * 1e6), GPR_TIMESPAN)
                                    : gpr_inf_past(GPR_CLOCK_MONOTONIC);
    return grpc_completion_queue_next(hub->queue, span, NULL);
}

// Handles one completion, if any comes in time. Lets go of the lock meanwhile.
static bool poll_once(hub_t *hub, double seconds)
{
    hub->polling = true;
    pthread_mutex_unlock(&hub->lock);
    grpc_event event = next_event(hub, seconds);
    pthread_mutex_lock(&hub->lock);
    hub->polling = false;
    if (event.type == GRPC_OP_COMPLETE && event.tag == hub)
        hub->server_stopped = true;
    else if (event.type == GRPC_OP_COMPLETE)
        wire_complete(event.tag, event.success);
    pthread_cond_broadcast(&hub->changed);
    return event.type == GRPC_OP_COMPLETE;
}

static void give_way(hub_t *hub)
{
    pthread_mutex_unlock(&hub->lock);
    double crowded_until = processor_give_way();
    pthread_mutex_lock(&hub->lock);
    hub->crowded_until = fmax(hub->crowded_until, crowded_until);
}

// Returns whether more may be ready at once.
static bool wait_once(hub_t *hub, double began, double deadline)
{
    double now = clock_seconds();
    if (hub->polling) {
        sleep_until(hub, &hub->changed, deadline);
        return false;
    }
    if (!hub->options.spin || now > began + SPIN_SECONDS || now < hub->crowded_until)
        return poll_once(hub, deadline - now);
    if (poll_once(hub, 0))
        return true;
    give_way(hub);
    return false;
}

void hub_wait(hub_t *hub, uint64_t *seen, double seconds)
{
    double began = clock_seconds();
    double deadline = began + seconds;
    pthread_mutex_lock(&hub->lock);
    hub->waits++;
    for (bool again = true; again && hub->happenings == *seen;)
        again = wait_once(hub, began, deadline) || clock_seconds() < deadline;
    *seen = hub->happenings;
    pthread_mutex_unlock(&hub->lock);
}

static void free_spent_wires(hub_t *hub)
{
    size_t kept = 0;
    for (size_t i = 0; i < hub->wires.count; i++) {
        if (wire_is_spent(hub->wires.items[i]))
            wire_free(hub->wires.items[i]);
        else
            hub->wires.items[kept++] = hub->wires.items[i];
    }
    hub->wires.count = kept;
}

// Returns whether anything came that the owner should see.
static bool poll_for_owner(hub_t *hub)
{
    uint64_t happenings = hub->happenings;
    uint64_t waits = hub->waits;
    double deadline = clock_seconds() + IDLE_TICK_SECONDS;
    while (!hub->polling && hub->waits == waits && poll_once(hub, 0) && clock_seconds() < deadline)
        continue;
    return hub->happenings != happenings;
}

static void pass_time(hub_t *hub, double *last)
{
    double seconds = clock_seconds() - *last;
    if (seconds < IDLE_TICK_SECONDS)
        return;
    *last += seconds;
    uint64_t happenings = hub->happenings;
    for (size_t i = 0; i < hub->wires.count; i++)
        wire_pass_time(hub->wires.items[i],
                       seconds < LONGEST_TICK_SECONDS ? seconds : LONGEST_TICK_SECONDS);
    free_spent_wires(hub);
    if (hub->happenings != happenings)
        pthread_cond_broadcast(&hub->changed);
}

static void *keep(void *argument)
{
    hub_t *hub = argument;
    double last = clock_seconds();
    uint64_t happenings = 0;
    pthread_mutex_lock(&hub->lock);
    while (!hub->closing) {
        bool idle = hub->polling && hub->happenings == happenings;
        uint64_t waits = hub->waits;
        happenings = hub->happenings;
        sleep_until(hub, &hub->closing_begun,
                    clock_seconds() + (idle ? IDLE_TICK_SECONDS : BUSY_TICK_SECONDS));
        bool news = hub->waits == waits && poll_for_owner(hub);
        pass_time(hub, &last);
        pthread_mutex_unlock(&hub->lock);
        hub->options.tick(hub->options.context, news);
        pthread_mutex_lock(&hub->lock);
    }
    pthread_mutex_unlock(&hub->lock);
    return NULL;
}

// gRPC allocates and frees megabytes for each large frame. Handing them back to the system each
// time costs more in page faults than encrypting them does.
static void keep_freed_memory(void)
{
    (void)mallopt(M_MMAP_THRESHOLD, MAX_MESSAGE_BYTES);
    (void)mallopt(M_TRIM_THRESHOLD, KEPT_HEAP_BYTES);
}

hub_t *hub_open(const hub_options_t *options)
{
    hub_t *hub = tutti_calloc(1, sizeof *hub);
    hub->options = *options;
    pthread_mutex_init(&hub->lock, NULL);
    pthread_cond_init(&hub->changed, NULL);
    pthread_cond_init(&hub->closing_begun, NULL);
    // gRPC's own resolver knows DNS and /etc/hosts, but not a cluster's other name services.
    (void)setenv("GRPC_DNS_RESOLVER", "native", 0);
    keep_freed_memory();
    grpc_log_capture();
    sigset_t mask = signal_mask_block_terminate();
    grpc_init();
    hub->queue = grpc_completion_queue_create_for_next(NULL);
    if (pthread_create(&hub->keeper, NULL, keep, hub) != 0)
        abort();
    signal_mask_restore(&mask);
    return hub;
}

static bool settle(hub_t *hub, double seconds)
{
    double deadline = clock_seconds() + seconds;
    for (;;) {
        free_spent_wires(hub);
        if (hub->wires.count == 0 && (!hub->server || hub->server_stopped))
            return true;
        if (!poll_once(hub, IDLE_TICK_SECONDS) && clock_seconds() > deadline)
            return false;
        for (size_t i = 0; i < hub->wires.count; i++) {
            wire_t *wire = hub->wires.items[i];
            if (wire->call && !wire->released)
                wire_abandon(wire, PARTING_LOST, "the RTI is closing");
        }
    }
}

static void cancel_all(hub_t *hub)
{
    if (hub->server)
        grpc_server_cancel_all_calls(hub->server);
    for (size_t i = 0; i < hub->wires.count; i++)
        if (hub->wires.items[i]->call)
            grpc_call_cancel(hub->wires.items[i]->call, NULL);
}

static void destroy_queue(hub_t *hub)
{
    if (hub->server)
        grpc_server_destroy(hub->server);
    grpc_completion_queue_shutdown(hub->queue);
    while (next_event(hub, IDLE_TICK_SECONDS).type != GRPC_QUEUE_SHUTDOWN)
        continue;
    grpc_completion_queue_destroy(hub->queue);
}

// gRPC itself stays up: shutting it down takes longer than many runs.
void hub_close(hub_t *hub)
{
    pthread_mutex_lock(&hub->lock);
    hub->closing = true;
    pthread_cond_signal(&hub->closing_begun);
    pthread_mutex_unlock(&hub->lock);
    pthread_join(hub->keeper, NULL);

    pthread_mutex_lock(&hub->lock);
    if (hub->server)
        grpc_server_shutdown_and_notify(hub->server, hub->queue, hub);
    bool settled = settle(hub, FAREWELL_SECONDS);
    if (!settled) {
        cancel_all(hub);
        settled = settle(hub, FAREWELL_SECONDS);
    }
    pthread_mutex_unlock(&hub->lock);
    if (!settled)
        return; // gRPC still holds a handshake that someone left half done, and points to the hub
    destroy_queue(hub);
    free((void *)hub->wires.items);
    free(hub);
}
