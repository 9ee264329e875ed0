#include "launch/hosts/conductor.h"

#include "base/clock.h"
#include "base/processors.h"
#include "launch/console.h"
#include "launch/hosts/roster.h"

#include <math.h>
#include <stdlib.h>
#include <tutti/kit/number.h>

enum { MOST_RECORD_BYTES = 4 << 20, BULK_BYTES = 64 << 10, TEMPO_REPORTS = 64 };

static const double STEP_SECONDS = 0.1;

// ---- Reports

// Turns halve the round trips, but leave a processor idle: they pay while an order is less work
// than a round trip. An order is twice the work in turns, which the two thresholds allow for.
static void keep_tempo(conductor_t *conductor, const seat_t *seat, double busy_seconds)
{
    tempo_t *tempo = &conductor->tempo;
    tempo->busy_seconds += busy_seconds;
    if (seat->peer)
        tempo->round_trip_seconds =
            fmin(tempo->round_trip_seconds, clock_seconds() - seat->ordered_at - busy_seconds);
    if (++tempo->reports < TEMPO_REPORTS && tempo->busy_seconds < STEP_SECONDS)
        return;
    double work = tempo->busy_seconds / tempo->reports;
    bool abreast = work > tempo->round_trip_seconds * (tempo->abreast ? 0.5 : 1.5);
    if (tempo->round_trip_seconds == INFINITY)
        abreast = true;
    *tempo = (tempo_t){.abreast = abreast, .round_trip_seconds = INFINITY};
    ledger_set_abreast(conductor->ledger, abreast);
}

static bool records_are_sound(const conductor_t *conductor, uint32_t host, tutti_bytes_t records)
{
    unpacker_t unpacker = unpacker_of(records);
    for (record_t record; record_unpack(&unpacker, &record);)
        if (record.unit >= conductor->score.federation->unit_count ||
            conductor->score.seating->host_of_unit[record.unit] != host)
            return false;
    return !unpacker.failed;
}

static bool is_well_formed(const conductor_t *conductor, uint32_t host, const host_report_t *report)
{
    for (size_t i = 0; i < report->parcel_count; i++)
        if (report->parcels[i].host >= conductor->seat_count || report->parcels[i].host == host)
            return false;
    return ledger_is_running(conductor->ledger, host) &&
           (conductor->snapshots || report->snapshot.size == 0) &&
           records_are_sound(conductor, host, report->records);
}

static bool check_stamp(const conductor_t *conductor, uint32_t host, stamp_t stamp,
                        stamp_t earliest, problem_t *problem)
{
    if (!stamp_before(stamp, earliest))
        return true;
    tutti_buffer_t who = {0};
    seating_describe(conductor->score.seating, conductor->score.federation, host, &who);
    problem_set(problem, STATUS_FAILED,
                "%s sent a stamp in the past: %s, where %s was the earliest; run one build of "
                "Tutti everywhere",
                tutti_buffer_text(&who), tutti_show_time(stamp.time).text,
                tutti_show_time(earliest.time).text);
    tutti_buffer_free(&who);
    return false;
}

// A large block leaves at once, so that its way overlaps with what its receiver is doing. Small
// ones wait to share a frame with the next order.
static void forward(conductor_t *conductor, seat_t *seat, parcel_t parcel)
{
    if (seat->peer && parcel.events.size >= BULK_BYTES) {
        order_t order = {VERB_DELIVER, conductor->epoch, .parcels = &parcel, .parcel_count = 1};
        conductor->score.net->send(seat->peer->wire, &(frame_t){FRAME_ORDER, .order = order});
        conductor->has_delivered = true;
        parcel.events.size = 0;
    }
    tutti_buffer_add(&seat->mail_bytes, parcel.events.data, parcel.events.size);
    *TUTTI_APPEND(&seat->mail) = parcel;
}

static bool post(conductor_t *conductor, uint32_t from, const parcel_t *parcel, problem_t *problem)
{
    stamp_t earliest = ledger_earliest_send(conductor->ledger, from, parcel->host);
    if (!check_stamp(conductor, from, parcel->earliest, earliest, problem))
        return false;
    forward(conductor, &conductor->seats[parcel->host],
            (parcel_t){from, parcel->earliest, parcel->events});
    ledger_post(conductor->ledger, from, parcel->host, parcel->earliest, parcel->events.size);
    return true;
}

static bool take_report(conductor_t *conductor, uint32_t host, const host_report_t *report,
                        problem_t *problem)
{
    driver_t *driver = &conductor->driver;
    seat_t *seat = &conductor->seats[host];
    if (seat->peer && !is_well_formed(conductor, host, report))
        return roster_lose(conductor, seat->peer, "it sent a malformed report", problem);
    if (!check_stamp(conductor, host, report->next, seat->next, problem))
        return false;
    for (size_t i = 0; i < report->parcel_count; i++)
        if (!post(conductor, host, &report->parcels[i], problem))
            return false;
    ledger_report(conductor->ledger, host, report->next);
    tutti_buffer_add(&driver->records, report->records.data, report->records.size);
    if (conductor->snapshots)
        tutti_buffer_add(conductor->snapshots, report->snapshot.data, report->snapshot.size);
    driver->events += report->events - seat->events;
    seat->events = report->events;
    seat->next = report->next;
    keep_tempo(conductor, seat, report->busy_seconds);
    return true;
}

// ---- Orders

static void enclose_mail(seat_t *seat, order_t *order)
{
    const char *bytes = tutti_buffer_text(&seat->mail_bytes);
    for (size_t i = 0; i < seat->mail.count; i++) {
        parcel_t *parcel = &seat->mail.items[i];
        parcel->events.data = bytes;
        bytes += parcel->events.size;
        seat->next = stamp_min(seat->next, parcel->earliest);
    }
    order->parcels = seat->mail.items;
    order->parcel_count = seat->mail.count;
    seat->mail.count = 0;
    seat->mail_bytes.size = 0;
}

// The ledger has the host as running. The carried host obeys at once.
static bool give_order(conductor_t *conductor, uint32_t host, order_t order, problem_t *problem)
{
    seat_t *seat = &conductor->seats[host];
    order.epoch = conductor->epoch;
    seat->bound = order.bound;
    enclose_mail(seat, &order);
    if (seat->peer) {
        seat->orders++;
        seat->ordered_at = clock_seconds();
        seat->overdue_seconds = seat->told_seconds = 0;
        conductor->score.net->send(seat->peer->wire, &(frame_t){FRAME_ORDER, .order = order});
        return true;
    }
    host_report_t report;
    if (station_obey(conductor->station, &order, &report, problem))
        return take_report(conductor, host, &report, problem);
    roster_blame_program(conductor, problem);
    return false;
}

static bool await_rest(conductor_t *conductor, problem_t *problem)
{
    while (roster_hear(conductor, take_report, problem)) {
        if (ledger_running_count(conductor->ledger) == 0) {
            conductor->driver.floor = ledger_floor(conductor->ledger);
            return true;
        }
        if (!roster_wait(conductor, STEP_SECONDS, problem))
            break;
    }
    return false;
}

// The carried host comes last, so that the others work meanwhile.
static bool order_all(conductor_t *conductor, order_t order, problem_t *problem)
{
    uint32_t carried = conductor->score.seating->carried;
    for (uint32_t host = 0; host < conductor->seat_count; host++)
        if (host != carried && !give_order(conductor, host, order, problem))
            return false;
    return (carried == NO_GROUP || give_order(conductor, carried, order, problem)) &&
           await_rest(conductor, problem);
}

static bool order_all_at_rest(conductor_t *conductor, order_t order, tutti_buffer_t *snapshots,
                              problem_t *problem)
{
    if (!await_rest(conductor, problem))
        return false;
    for (uint32_t host = 0; host < conductor->seat_count; host++)
        ledger_wake(conductor->ledger, host);
    conductor->snapshots = snapshots;
    bool obeyed = order_all(conductor, order, problem);
    conductor->snapshots = NULL;
    return obeyed;
}

static bool grant(conductor_t *conductor, uint32_t host, bool *granted, problem_t *problem)
{
    order_t order = {VERB_ADVANCE};
    if (host == NO_GROUP || !ledger_grant(conductor->ledger, host, &order.bound))
        return true;
    *granted = true;
    conductor->driver.windows++;
    return give_order(conductor, host, order, problem);
}

// In turns the carried host runs first, and the others' grants then reach a stride further.
static bool grant_round(conductor_t *conductor, bool *granted, problem_t *problem)
{
    uint32_t carried = conductor->score.seating->carried;
    bool abreast = conductor->tempo.abreast;
    if (!abreast && !grant(conductor, carried, granted, problem))
        return false;
    for (uint32_t host = 0; host < conductor->seat_count; host++)
        if (host != carried && !grant(conductor, host, granted, problem))
            return false;
    return !abreast || grant(conductor, carried, granted, problem);
}

static bool grant_for_a_step(conductor_t *conductor, stamp_t limit, problem_t *problem)
{
    driver_t *driver = &conductor->driver;
    double deadline = clock_seconds() + STEP_SECONDS;
    ledger_set_limit(conductor->ledger, limit);
    for (;;) {
        bool granted = false;
        conductor->has_delivered = false;
        if (!roster_hear(conductor, take_report, problem) ||
            !grant_round(conductor, &granted, problem))
            return false;
        driver->floor = ledger_floor(conductor->ledger);
        double left = deadline - clock_seconds();
        if (!stamp_before(driver->floor, limit) || left <= 0 ||
            driver->records.size > MOST_RECORD_BYTES)
            return true;
        // Deliveries move on only while the hub is waited for.
        if ((!granted || conductor->has_delivered) &&
            !roster_wait(conductor, granted ? 0 : left, problem))
            return false;
    }
}

// A host with no events gets no grants, but its samples are due all the same.
static bool nudge_idle(conductor_t *conductor, stamp_t bound, problem_t *problem)
{
    for (uint32_t host = 0; host < conductor->seat_count; host++) {
        if (ledger_is_running(conductor->ledger, host) ||
            !stamp_before(conductor->seats[host].bound, bound))
            continue;
        ledger_wake(conductor->ledger, host);
        if (!give_order(conductor, host, (order_t){VERB_ADVANCE, .bound = bound}, problem))
            return false;
    }
    return true;
}

// ---- The driver

// Keeps the text of a failure, to tell the peers.
static bool conclude(conductor_t *conductor, bool done, const problem_t *problem)
{
    if (!done)
        conductor->failure = *problem;
    return done;
}

static void clear_seats(conductor_t *conductor)
{
    const score_t *score = &conductor->score;
    conductor->epoch++;
    conductor->driver.records.size = 0;
    conductor->driver.events = 0;
    for (uint32_t host = 0; host < conductor->seat_count; host++) {
        seat_t *seat = &conductor->seats[host];
        seat->mail.count = seat->mail_bytes.size = 0;
        seat->next = (stamp_t){0};
        seat->events = 0;
    }
    ledger_destroy(conductor->ledger);
    conductor->ledger = ledger_create(&score->federation->links, score->seating->host_of_unit,
                                      conductor->seat_count);
    conductor->tempo = (tempo_t){.abreast = true, .round_trip_seconds = INFINITY};
    ledger_set_abreast(conductor->ledger, true);
}

// Only a program itself knows whether it can be saved, and it says so as it joins.
static bool check_programs(conductor_t *conductor, bool must_save, problem_t *problem)
{
    for (size_t i = 0; i < conductor->lobby.peers.count; i++) {
        const peer_t *peer = &conductor->lobby.peers.items[i];
        if (!peer->program || peer->can_save)
            continue;
        if (must_save)
            return problem_at(problem, peer->program->place,
                              "the program of federate \"%s\" cannot be checkpointed; give it "
                              "save and restore, or run without checkpoints",
                              peer->name);
        peer->program->plugin.save = peer->program->plugin.restore = NULL;
    }
    return true;
}

static bool begin_once(conductor_t *conductor, const tutti_bytes_t *snapshots, problem_t *problem)
{
    conductor->driver.recoverable = conductor->forgiven = false;
    if (!roster_gather(conductor, problem) ||
        !check_programs(conductor, snapshots || conductor->score.options->checkpoints, problem))
        return false;
    clear_seats(conductor);
    order_t order = {snapshots ? VERB_RESTORE : VERB_START};
    if (snapshots)
        order.snapshots = *snapshots;
    return order_all(conductor, order, problem);
}

static bool begin(driver_t *driver, const tutti_bytes_t *snapshots, problem_t *problem)
{
    conductor_t *conductor = (conductor_t *)driver;
    while (!begin_once(conductor, snapshots, problem)) {
        if (!conductor->forgiven)
            return conclude(conductor, false, problem);
        console_note("%s", problem->text);
    }
    conductor->failure = (problem_t){0};
    return true;
}

static bool advance(driver_t *driver, stamp_t limit, problem_t *problem)
{
    conductor_t *conductor = (conductor_t *)driver;
    bool advanced = grant_for_a_step(conductor, limit, problem) &&
                    nudge_idle(conductor, stamp_min(driver->floor, limit), problem) &&
                    (stamp_before(driver->floor, limit) || await_rest(conductor, problem));
    return conclude(conductor, advanced, problem);
}

static bool save(driver_t *driver, tutti_buffer_t *snapshots, problem_t *problem)
{
    conductor_t *conductor = (conductor_t *)driver;
    order_t order = {VERB_SAVE};
    return conclude(conductor, order_all_at_rest(conductor, order, snapshots, problem), problem);
}

static bool finish(driver_t *driver, tutti_time_t time, problem_t *problem)
{
    conductor_t *conductor = (conductor_t *)driver;
    order_t order = {VERB_FINISH, .bound.time = time};
    conductor->finished = order_all_at_rest(conductor, order, NULL, problem);
    return conclude(conductor, conductor->finished, problem);
}

static void describe_host(const conductor_t *conductor, uint32_t host, json_writer_t *writer)
{
    const score_t *score = &conductor->score;
    json_open_object(writer, score->seating->hosts.list.items[host]);
    json_write_bool(writer, "in_rti_process", host == score->seating->carried);
    json_write_unsigned(writer, "events", conductor->seats[host].events);
    json_open_object(writer, "parts");
    for (uint32_t i = 0; i < score->federation->member_count; i++) {
        const member_t *member = &score->federation->members[i];
        if (!seating_has_member(score->seating, member, host))
            continue;
        json_open_array(writer, member->spec->name);
        for (uint32_t part = 0; part < member->part_count; part++)
            if (score->seating->host_of_unit[member->first_unit + part] == host)
                json_write_unsigned(writer, NULL, part);
        json_close_array(writer);
    }
    json_close_object(writer);
    json_close_object(writer);
}

static void describe(driver_t *driver, json_writer_t *writer)
{
    const conductor_t *conductor = (conductor_t *)driver;
    json_write_unsigned(writer, "processes", conductor->seat_count);
    json_open_object(writer, "hosts");
    for (uint32_t host = 0; host < conductor->seat_count; host++)
        describe_host(conductor, host, writer);
    json_close_object(writer);
}

static uint32_t glimpse(driver_t *driver, glimpse_t *glimpses, uint32_t most)
{
    conductor_t *conductor = (conductor_t *)driver;
    uint32_t count = station_glimpse(conductor->station, glimpses, most);
    return count + roster_glimpse(conductor, glimpses + count, most - count);
}

static void close_conductor(driver_t *driver)
{
    conductor_t *conductor = (conductor_t *)driver;
    const char *why = *conductor->failure.text ? conductor->failure.text : "the RTI says why";
    lobby_close(&conductor->lobby, conductor->finished ? PARTING_DONE : PARTING_FAILED,
                conductor->finished ? "" : why);
    station_destroy(conductor->station);
    ledger_destroy(conductor->ledger);
    for (uint32_t host = 0; host < conductor->seat_count; host++) {
        free(conductor->seats[host].mail.items);
        tutti_buffer_free(&conductor->seats[host].mail_bytes);
    }
    tutti_buffer_free(&driver->records);
    pthread_mutex_destroy(&conductor->stall_lock);
    free(conductor->seats);
    free(conductor);
}

static void tick(void *station, bool news)
{
    if (news)
        station_yield(station);
}

static bool open_doors(conductor_t *conductor, problem_t *problem)
{
    const score_t *score = &conductor->score;
    uint32_t processes = conductor->lobby.processes_here;
    conductor->station = station_create(score->options->threads, processes);
    conductor->station_options = (engine_options_t){
        score->seating->host_of_unit, score->seating->carried, conductor->seat_count, score->trace};
    station_assign(conductor->station, score->federation, &conductor->station_options);
    hub_options_t options = {processes <= processor_count(), tick, conductor->station};
    return lobby_open(&conductor->lobby, score->folder, &options, problem);
}

bool conductor_create(const score_t *score, driver_t **driver, problem_t *problem)
{
    conductor_t *conductor = tutti_calloc(1, sizeof *conductor);
    conductor->driver = (driver_t){.begin = begin,
                                   .advance = advance,
                                   .save = save,
                                   .finish = finish,
                                   .describe = describe,
                                   .glimpse = glimpse,
                                   .close = close_conductor};
    conductor->score = *score;
    conductor->lobby = (lobby_t){score->net, score->options};
    conductor->seat_count = seating_count(score->seating);
    conductor->seats = tutti_calloc(conductor->seat_count, sizeof *conductor->seats);
    pthread_mutex_init(&conductor->stall_lock, NULL);
    if (roster_create(conductor, problem) && open_doors(conductor, problem)) {
        *driver = &conductor->driver;
        return true;
    }
    close_conductor(&conductor->driver);
    return false;
}
