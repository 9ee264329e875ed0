#include "launch/hosts/host.h"

#include "base/clock.h"
#include "base/processors.h"
#include "launch/console.h"
#include "launch/hosts/briefing.h"
#include "launch/hosts/invitation.h"
#include "launch/hosts/net_module.h"
#include "launch/hosts/station.h"
#include "launch/signals.h"
#include "launch/watchdog.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/federate.h>
#include <tutti/kit/number.h>
#include <unistd.h>

enum { MOST_GLIMPSES = 256 };

static const double RETRY_SECONDS = 0.2;
static const double LOOK_SECONDS = 0.25;
static const double FIRST_TIMEOUT_SECONDS = 10; // until the briefing says otherwise
static const double ORPHAN_SECONDS = 1;         // for a callback to return once the run is gone
static const double LAST_WORDS_SECONDS = 2;

typedef struct host {
    const host_options_t *options;
    const net_t *net;
    hub_t *hub;
    station_t *station;
    briefing_t briefing;
    bool has_joined;
    problem_t parting; // the last one's reason

    pthread_mutex_t lock; // the hub's thread uses the rest under it
    wire_t *wire;
    bool obeying, crash_is_told;
    double last_look, orphan_seconds;
    glimpse_t glimpses[MOST_GLIMPSES];
} host_t;

static void send_failure(host_t *host, cause_t cause, const char *text)
{
    host->net->send(host->wire, &(frame_t){FRAME_FAILURE, .failure = {cause, text}});
}

// ---- On the hub's thread

static void tell_of_stall(host_t *host)
{
    glimpse_t now[MOST_GLIMPSES];
    uint32_t count = station_glimpse(host->station, now, MOST_GLIMPSES);
    bool told = false;
    for (uint32_t i = 0; i < count; i++) {
        bool stuck = now[i].unit != NO_UNIT && now[i].unit == host->glimpses[i].unit &&
                     now[i].calls == host->glimpses[i].calls;
        if (stuck && !told)
            host->net->send(host->wire,
                            &(frame_t){FRAME_STALL, .stall = {now[i].unit, now[i].time}});
        told |= stuck;
        host->glimpses[i] = now[i];
    }
}

static void look_around(host_t *host)
{
    host->last_look = clock_seconds();
    parting_t parting = host->net->closure(host->wire);
    bool orphaned = host->obeying && parting != PARTING_NONE;
    host->orphan_seconds = orphaned ? host->orphan_seconds + LOOK_SECONDS : 0;
    bool may_rejoin = !host->options->launched_among && parting == PARTING_LOST;
    if (host->orphan_seconds > ORPHAN_SECONDS && !may_rejoin) {
        console_note("host \"%s\": the run is gone, and a federate is still in a callback",
                     host->options->name);
        _exit(STATUS_FAILED);
    }
    if (host->obeying)
        tell_of_stall(host);
}

static void tick(void *context, bool news)
{
    host_t *host = context;
    if (news)
        station_yield(host->station);
    pthread_mutex_lock(&host->lock);
    if (host->wire && signals_crash() && !host->crash_is_told) {
        send_failure(host, CAUSE_CRASH, signals_crash());
        host->crash_is_told = true;
    }
    if (host->wire && clock_seconds() - host->last_look >= LOOK_SECONDS)
        look_around(host);
    pthread_mutex_unlock(&host->lock);
}

// ---- One stay in a federation

static void set_state(host_t *host, wire_t *wire, bool obeying)
{
    pthread_mutex_lock(&host->lock);
    host->wire = wire;
    host->obeying = obeying;
    pthread_mutex_unlock(&host->lock);
}

static void take_briefing(host_t *host, const frame_t *frame)
{
    const host_options_t *options = host->options;
    problem_t problem;
    host->net->trust(host->wire, frame->briefing.timeout_seconds);
    host->has_joined = true;
    if (briefing_open(frame->briefing.packed, options->plugin_folders, options->plugin_folder_count,
                      &host->briefing, &problem)) {
        station_assign(host->station, host->briefing.federation, &host->briefing.options);
        if (!options->launched_among)
            console_note("host \"%s\" has joined \"%s\"", options->name,
                         host->briefing.scenario->name);
    } else {
        briefing_close(&host->briefing);
        send_failure(host, CAUSE_UNFIT, problem.text);
    }
}

static void take_order(host_t *host, const order_t *order)
{
    problem_t problem;
    frame_t answer = {FRAME_REPORT};
    if (order->verb == VERB_DELIVER) {
        if (station_accept(host->station, order, &problem))
            return;
    } else if (station_obey(host->station, order, &answer.report, &problem)) {
        host->net->send(host->wire, &answer);
        return;
    }
    send_failure(host, problem.status == STATUS_BAD_INPUT ? CAUSE_INPUT : CAUSE_FEDERATE,
                 problem.text);
}

static void take_frame(host_t *host, const frame_t *frame)
{
    set_state(host, host->wire, true);
    if (frame->kind == FRAME_BRIEFING && !host->has_joined)
        take_briefing(host, frame);
    else if (frame->kind == FRAME_ORDER && host->briefing.federation)
        take_order(host, &frame->order);
    set_state(host, host->wire, false);
}

static parting_t listen_to_rti(host_t *host)
{
    const net_t *net = host->net;
    for (uint64_t seen = 0;; net->wait(host->hub, &seen, LOOK_SECONDS)) {
        for (const frame_t *frame; (frame = net->receive(host->wire));)
            take_frame(host, frame);
        const char *why = NULL;
        parting_t parting = net->parting(host->wire, &why);
        if (parting != PARTING_NONE) {
            problem_set(&host->parting, STATUS_FAILED, "%s", why);
            return parting;
        }
    }
}

static parting_t stay(host_t *host, const char *address, const identity_t *identity)
{
    const net_t *net = host->net;
    wire_t *wire = net->dial(host->hub, address, host->options->rti_name, identity);
    // A run that launches many hosts at once may be slow to answer.
    net->trust(wire, host->options->launched_among ? tutti_to_seconds(host->options->wait)
                                                   : FIRST_TIMEOUT_SECONDS);
    hello_t hello = {PROTOCOL_VERSION, host->options->name, TUTTI_VERSION};
    net->send(wire, &(frame_t){FRAME_HELLO, .hello = hello});
    set_state(host, wire, false);
    parting_t parting = listen_to_rti(host);
    if (parting == PARTING_LOST)
        problem_set(&host->parting, STATUS_FAILED, "%s: %s", address, host->parting.text);
    set_state(host, NULL, false);
    net->release(wire, parting, "");
    station_assign(host->station, NULL, NULL);
    briefing_close(&host->briefing);
    return parting;
}

// ---- Joining

// The files are read for each attempt, since a new run writes a new invitation.
static parting_t attempt(host_t *host)
{
    const host_options_t *options = host->options;
    tutti_names_t invited = {0};
    if (!options->address && options->keys.folder)
        invitation_read(options->keys.folder, INVITATION_ADDRESS, &invited);
    const char *address = invited.list.count > 0 ? invited.list.items[0] : options->address;
    identity_t identity = {0};
    parting_t parting = PARTING_LOST;
    host->has_joined = false;
    if (!address)
        problem_set(&host->parting, STATUS_FAILED,
                    "there is no --rti, and no run has put its address in %s",
                    options->keys.folder);
    else if (keys_read(host->net, &options->keys, options->name, &identity, &host->parting))
        parting = stay(host, address, &identity);
    else
        parting = PARTING_REFUSED;
    identity_free(&identity);
    tutti_names_free(&invited);
    return parting;
}

static bool conclude(const host_t *host, parting_t parting, problem_t *problem)
{
    const char *name = host->options->name;
    const char *why = host->parting.text;
    if (parting == PARTING_DONE)
        return true;
    if (host->options->launched_among && host->has_joined)
        return problem_set(problem, STATUS_FAILED, "%s", "");
    if (parting == PARTING_FAILED)
        return problem_set(problem, STATUS_FAILED, "host \"%s\": the run failed: %s", name, why);
    if (parting == PARTING_REFUSED)
        return problem_set(problem, STATUS_BAD_INPUT, "host \"%s\" cannot join: %s", name, why);
    return problem_set(problem, STATUS_FAILED,
                       "host \"%s\" could not join for %s: %s; start the RTI, check --rti, or give "
                       "a longer --wait",
                       name, tutti_show_time(host->options->wait).text, why);
}

static parting_t persist(host_t *host)
{
    const host_options_t *options = host->options;
    double deadline = clock_seconds() + tutti_to_seconds(options->wait);
    for (bool first = true;; first = false) {
        parting_t parting = attempt(host);
        if (parting != PARTING_LOST || (host->has_joined && options->launched_among))
            return parting;
        if (host->has_joined)
            deadline = clock_seconds() + tutti_to_seconds(options->wait);
        if (clock_seconds() >= deadline)
            return parting;
        if ((first || host->has_joined) && !options->launched_among)
            console_note("host \"%s\" %s the RTI (%s); trying for %s", options->name,
                         host->has_joined ? "has lost" : "is waiting for", host->parting.text,
                         tutti_show_time(options->wait).text);
        clock_sleep(RETRY_SECONDS);
    }
}

bool host_serve(const host_options_t *options, problem_t *problem)
{
    host_t host = {.options = options, .net = net_load(problem), .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!host.net)
        return false;
    signals_survive_writes();
    signals_report_crashes(STDERR_FILENO);
    signals_linger_after_crash(LAST_WORDS_SECONDS);
    uint32_t processes = options->launched_among ? options->launched_among : 1;
    host.station = station_create(options->threads, processes);
    host.hub = host.net->open(&(hub_options_t){processes <= processor_count(), tick, &host});
    watchdog_t *watchdog = watchdog_start(options->stall_patience);
    parting_t parting = persist(&host);
    watchdog_stop(watchdog);
    host.net->close(host.hub);
    station_destroy(host.station);
    return conclude(&host, parting, problem);
}
