#include "engine/team.h"

#include "base/clock.h"
#include "base/processors.h"
#include "base/signal_stack.h"
#include "grant/ledger.h"

#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

// A worker reports after so many events, since others may be waiting on its progress.
enum { TURN_EVENTS = 1 << 11, LOCK_SPINS = 200, SPINS_A_LOOK_AT_THE_CLOCK = 64 };

// Cluster nodes are shared, so spinning must be brief: about what it costs to sleep and be woken.
// On a crowded host of virtual machines that is longer, and two workers that spin for less keep
// falling asleep while each waits for the other to wake.
static const double LEAST_SPIN_SECONDS = 200e-6;
static const double MOST_SPIN_SECONDS = 2e-3;
static const double GIVE_WAY_SECONDS = 20e-6;

typedef enum cue { CUE_RUN, CUE_RETURN } cue_t;

typedef struct seat {
    team_t *team;
    worker_t *worker;
    pthread_t thread;
    sem_t bell; // rung once the cue, the bound and the inbox are set
    cue_t cue;
    double spin_seconds, crowded_until;
    stamp_t bound;
    tutti_buffer_t inbox;
    tutti_buffer_t mail; // under the team's lock
    signal_stack_t signal_stack;
} seat_t;

struct team {
    floor_plan_t *plan;
    seat_t *seats;
    uint32_t count, thread_count;
    bool may_spin;
    pthread_mutex_t lock; // guards all below
    ledger_t *ledger;
    bool stopping;
    uint64_t grants;
};

static void lock(team_t *team)
{
    for (int spin = 0; team->may_spin && spin < LOCK_SPINS; spin++) {
        if (pthread_mutex_trylock(&team->lock) == 0)
            return;
        processor_relax();
    }
    pthread_mutex_lock(&team->lock);
}

static bool spin_for_bell(seat_t *seat)
{
    double began = 0;
    for (unsigned spin = 1; sem_trywait(&seat->bell) != 0; spin++) {
        processor_relax();
        if (spin % SPINS_A_LOOK_AT_THE_CLOCK != 0)
            continue;
        double now = clock_seconds();
        if (began == 0)
            began = now;
        if (now - began > seat->spin_seconds || now < seat->crowded_until)
            return false;
        if (now - began > GIVE_WAY_SECONDS)
            seat->crowded_until = processor_give_way();
    }
    return true;
}

// A short sleep makes the next spin longer, and a long one makes it shorter.
static void sleep_for_bell(seat_t *seat)
{
    double began = clock_seconds();
    while (sem_wait(&seat->bell) != 0) // a signal broke in
        continue;
    bool was_short = clock_seconds() - began < MOST_SPIN_SECONDS;
    seat->spin_seconds = was_short ? fmin(2 * seat->spin_seconds, MOST_SPIN_SECONDS)
                                   : fmax(seat->spin_seconds / 2, LEAST_SPIN_SECONDS);
}

static cue_t await_cue(seat_t *seat)
{
    if (!seat->team->may_spin || !spin_for_bell(seat))
        sleep_for_bell(seat);
    return seat->cue;
}

static void give_cue(seat_t *seat, cue_t cue)
{
    seat->cue = cue;
    sem_post(&seat->bell);
}

static void post_blocks(team_t *team, worker_t *worker)
{
    for (uint32_t to = 0; to < team->count; to++) {
        block_t *outbox = &worker->outboxes[to];
        if (outbox->events.size == 0)
            continue;
        ledger_post(team->ledger, worker->index, to, outbox->earliest, outbox->events.size);
        tutti_buffer_move(&outbox->events, &team->seats[to].mail);
    }
}

// When nobody runs any more, the first seat returns to the caller.
static void grant_all_who_can(team_t *team)
{
    for (uint32_t index = 0; index < team->count && !team->stopping; index++) {
        seat_t *seat = &team->seats[index];
        if (!ledger_grant(team->ledger, index, &seat->bound))
            continue;
        team->grants++;
        tutti_buffer_move(&seat->mail, &seat->inbox);
        give_cue(seat, CUE_RUN);
    }
    if (ledger_running_count(team->ledger) == 0)
        give_cue(&team->seats[0], CUE_RETURN);
}

// Whether only the caller can deal with what the worker has made.
static bool needs_caller(const team_t *team, const worker_t *worker)
{
    bool full = worker->records.size > DESK_RECORD_BYTES;
    for (uint32_t home = team->count; home < worker->home_count; home++)
        full |= worker->outboxes[home].events.size > WORKER_BLOCK_BYTES;
    return full || worker->desk.failed || team->plan->yield;
}

static void take_turn(seat_t *seat)
{
    team_t *team = seat->team;
    worker_t *worker = seat->worker;
    worker_take_block(worker, &seat->inbox);
    seat->inbox.size = 0;
    worker_run(worker, seat->bound, TURN_EVENTS);
    bool must_stop = needs_caller(team, worker);
    stamp_t next = queue_next(&worker->queue);

    lock(team);
    team->stopping |= must_stop;
    if (worker->desk.failed)
        atomic_store(&team->plan->yield, true);
    post_blocks(team, worker);
    ledger_report(team->ledger, worker->index, next);
    grant_all_who_can(team);
    pthread_mutex_unlock(&team->lock);
}

static void serve(seat_t *seat)
{
    while (await_cue(seat) == CUE_RUN)
        take_turn(seat);
}

static void *serve_on_thread(void *argument)
{
    seat_t *seat = argument;
    signal_stack_install(&seat->signal_stack);
    serve(seat);
    return NULL;
}

// Hands over what is in transit, and tells the ledger of events that came from outside.
static void settle(team_t *team)
{
    for (uint32_t index = 0; index < team->count; index++) {
        seat_t *seat = &team->seats[index];
        if (!ledger_is_running(team->ledger, index))
            ledger_wake(team->ledger, index);
        worker_take_block(seat->worker, &seat->mail);
        seat->mail.size = 0;
        ledger_report(team->ledger, index, queue_next(&seat->worker->queue));
    }
}

uint64_t team_run(team_t *team, stamp_t bound)
{
    lock(team);
    team->stopping = false;
    team->grants = 0;
    settle(team);
    ledger_set_limit(team->ledger, bound);
    grant_all_who_can(team);
    pthread_mutex_unlock(&team->lock);

    serve(&team->seats[0]);

    lock(team);
    settle(team);
    uint64_t grants = team->grants;
    pthread_mutex_unlock(&team->lock);
    return grants;
}

static ledger_t *create_ledger(const floor_plan_t *plan)
{
    const federation_t *federation = plan->federation;
    uint32_t *group_of = tutti_calloc(federation->unit_count, sizeof *group_of);
    for (uint32_t unit = 0; unit < federation->unit_count; unit++)
        group_of[unit] = plan->units[unit] ? plan->home_of_unit[unit] : NO_GROUP;
    ledger_t *ledger = ledger_create(&federation->links, group_of, plan->worker_count);
    ledger_set_abreast(ledger, true);
    free(group_of);
    return ledger;
}

team_t *team_create(floor_plan_t *plan, worker_t *const *workers)
{
    team_t *team = tutti_calloc(1, sizeof *team);
    team->plan = plan;
    team->count = plan->worker_count;
    team->may_spin = team->count <= processor_count();
    team->ledger = create_ledger(plan);
    team->seats = tutti_calloc(team->count, sizeof(seat_t));
    pthread_mutex_init(&team->lock, NULL);
    for (uint32_t index = 0; index < team->count; index++) {
        team->seats[index].team = team;
        team->seats[index].spin_seconds = LEAST_SPIN_SECONDS;
        team->seats[index].worker = workers[index];
        sem_init(&team->seats[index].bell, 0, 0);
    }
    for (; team->thread_count + 1 < team->count; team->thread_count++) {
        seat_t *seat = &team->seats[team->thread_count + 1];
        if (pthread_create(&seat->thread, NULL, serve_on_thread, seat) != 0) {
            team_destroy(team);
            return NULL;
        }
    }
    return team;
}

void team_destroy(team_t *team)
{
    if (!team)
        return;
    for (uint32_t index = 1; index <= team->thread_count; index++) {
        give_cue(&team->seats[index], CUE_RETURN);
        pthread_join(team->seats[index].thread, NULL);
    }
    for (uint32_t index = 0; index < team->count; index++) {
        sem_destroy(&team->seats[index].bell);
        tutti_buffer_free(&team->seats[index].inbox);
        tutti_buffer_free(&team->seats[index].mail);
    }
    pthread_mutex_destroy(&team->lock);
    ledger_destroy(team->ledger);
    free(team->seats);
    free(team);
}
