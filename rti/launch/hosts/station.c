#include "launch/hosts/station.h"

#include "base/clock.h"
#include "base/processors.h"
#include "launch/foreman.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

struct station {
    uint32_t threads;
    federation_t *federation;
    const engine_options_t *options;
    pthread_mutex_t lock; // other threads use `engine` under it
    engine_t *engine;
    foreman_t *foreman;
    atomic_bool advancing;
    TUTTI_ARRAY(parcel_t) parcels;
    tutti_buffer_t snapshot;
};

station_t *station_create(uint32_t threads, uint32_t processes)
{
    station_t *station = tutti_calloc(1, sizeof *station);
    station->threads = threads == 0 && processor_count() < 2 * processes ? 1 : threads;
    pthread_mutex_init(&station->lock, NULL);
    return station;
}

static void replace_engine(station_t *station, engine_t *engine)
{
    foreman_destroy(station->foreman);
    station->foreman =
        engine ? foreman_create(engine, station->federation, station->threads) : NULL;
    pthread_mutex_lock(&station->lock);
    engine_t *old = station->engine;
    station->engine = engine;
    pthread_mutex_unlock(&station->lock);
    engine_destroy(old);
}

void station_destroy(station_t *station)
{
    if (!station)
        return;
    replace_engine(station, NULL);
    pthread_mutex_destroy(&station->lock);
    free(station->parcels.items);
    tutti_buffer_free(&station->snapshot);
    free(station);
}

void station_assign(station_t *station, federation_t *federation, const engine_options_t *options)
{
    replace_engine(station, NULL);
    station->federation = federation;
    station->options = options;
}

static bool begin(station_t *station, const order_t *order, problem_t *problem)
{
    replace_engine(station, NULL);
    engine_t *engine = NULL;
    if (!engine_create(station->federation, station->options, &engine, problem))
        return false;
    replace_engine(station, engine);
    if (order->verb == VERB_RESTORE)
        return engine_restore(engine, order->snapshots, problem);
    return engine_start(engine, problem);
}

bool station_accept(station_t *station, const order_t *order, problem_t *problem)
{
    if (!station->engine)
        return problem_set(problem, STATUS_FAILED, "the RTI gave an order before the start");
    for (size_t i = 0; i < order->parcel_count; i++) {
        const parcel_t *parcel = &order->parcels[i];
        if (parcel->host >= station->options->host_count)
            return problem_set(problem, STATUS_FAILED, "the RTI passed on a block from no host");
        if (!engine_accept(station->engine, parcel->host, parcel->events, parcel->earliest,
                           problem))
            return false;
    }
    return true;
}

static bool advance(station_t *station, stamp_t bound, problem_t *problem)
{
    atomic_store_explicit(&station->advancing, true, memory_order_relaxed);
    bool advanced = foreman_advance(station->foreman, bound, problem);
    atomic_store_explicit(&station->advancing, false, memory_order_relaxed);
    return advanced;
}

static bool carry_out(station_t *station, const order_t *order, problem_t *problem)
{
    if (order->verb == VERB_START || order->verb == VERB_RESTORE)
        return begin(station, order, problem);
    if (!station_accept(station, order, problem))
        return false;
    if (order->verb == VERB_SAVE)
        return engine_save(station->engine, &station->snapshot, problem);
    if (order->verb == VERB_FINISH)
        return engine_finish(station->engine, order->bound.time, problem);
    return advance(station, order->bound, problem);
}

// The bytes stay where they are until the engine next runs.
static tutti_bytes_t take(tutti_buffer_t *buffer)
{
    tutti_bytes_t bytes = bytes_of(buffer);
    buffer->size = 0;
    return bytes;
}

static void collect_parcels(station_t *station)
{
    station->parcels.count = 0;
    for (uint32_t host = 0; host < station->options->host_count; host++) {
        block_t *block = engine_outbox(station->engine, host);
        if (block->events.size > 0)
            *TUTTI_APPEND(&station->parcels) =
                (parcel_t){host, block->earliest, take(&block->events)};
    }
}

bool station_obey(station_t *station, const order_t *order, host_report_t *report,
                  problem_t *problem)
{
    double began = clock_seconds();
    tutti_buffer_free(&station->snapshot);
    if (!carry_out(station, order, problem)) {
        replace_engine(station, NULL);
        return false;
    }
    tutti_bytes_t records = take(engine_records(station->engine));
    collect_parcels(station);
    *report = (host_report_t){
        .epoch = order->epoch,
        .next = engine_next(station->engine),
        .parcels = station->parcels.items,
        .parcel_count = station->parcels.count,
        .records = records,
        .snapshot = bytes_of(&station->snapshot),
        .events = engine_events(station->engine),
        .busy_seconds = clock_seconds() - began,
    };
    return true;
}

void station_yield(station_t *station)
{
    if (!station->advancing)
        return;
    pthread_mutex_lock(&station->lock);
    if (station->engine)
        engine_yield(station->engine);
    pthread_mutex_unlock(&station->lock);
}

uint32_t station_glimpse(station_t *station, glimpse_t *glimpses, uint32_t most)
{
    pthread_mutex_lock(&station->lock);
    uint32_t count = station->engine ? engine_glimpse(station->engine, glimpses, most) : 0;
    pthread_mutex_unlock(&station->lock);
    return count;
}
