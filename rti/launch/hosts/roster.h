// The RTI's state, shared by conductor.c (orders and reports) and roster.c (who is there, who is
// lost and who keeps the others waiting).
#ifndef RTI_LAUNCH_HOSTS_ROSTER_H
#define RTI_LAUNCH_HOSTS_ROSTER_H

#include "grant/ledger.h"
#include "launch/hosts/conductor.h"
#include "launch/hosts/station.h"

#include <pthread.h>

// One host, as the RTI sees it.
typedef struct seat {
    peer_t *peer;               // NULL for the carried host
    TUTTI_ARRAY(parcel_t) mail; // their bytes lie end to end in `mail_bytes`
    tutti_buffer_t mail_bytes;
    stamp_t next;  // it has promised to do nothing earlier
    stamp_t bound; // of its last order
    uint64_t events, orders;
    double ordered_at;
    double overdue_seconds, told_seconds;
    glimpse_t stall; // under the conductor's `stall_lock`
    double stall_heard_at;
} seat_t;

// Decides whether hosts take turns or run side by side.
typedef struct tempo {
    bool abreast;
    uint32_t reports;
    double busy_seconds, round_trip_seconds;
} tempo_t;

typedef struct conductor {
    driver_t driver;
    score_t score;
    lobby_t lobby;
    seat_t *seats;
    uint32_t seat_count;
    station_t *station; // of the carried host
    engine_options_t station_options;
    ledger_t *ledger;
    tempo_t tempo;
    uint32_t epoch;
    tutti_buffer_t *snapshots; // where those of a SAVE go
    uint64_t seen;             // for the hub's wait
    bool gathering, finished;
    bool has_delivered; // in this round of grants
    bool forgiven;      // the last failure was a guest's, for which the RTI can wait again
    problem_t failure;
    pthread_mutex_t stall_lock;
} conductor_t;

// Lists the peers in the lobby, and gives each seat its own.
bool roster_create(conductor_t *conductor, problem_t *problem);

// Starts or awaits all who are absent.
bool roster_gather(conductor_t *conductor, problem_t *problem);

// Admits callers, and passes each report of this epoch to `take`. Fails if a peer has failed or is
// lost.
typedef bool take_report_t(conductor_t *conductor, uint32_t host, const host_report_t *report,
                           problem_t *problem);
bool roster_hear(conductor_t *conductor, take_report_t *take, problem_t *problem);

// Waits for news, and says which host keeps the others waiting. Fails if that outlasts an
// interrupt.
bool roster_wait(conductor_t *conductor, double seconds, problem_t *problem);

// Drops a peer and returns false, with the loss as the problem.
bool roster_lose(conductor_t *conductor, peer_t *peer, const char *why, problem_t *problem);

// After a failure on the carried host: if a lost program is the cause, says so instead.
void roster_blame_program(conductor_t *conductor, problem_t *problem);

// Adds the stalls that remote hosts have told of. Safe on any thread.
uint32_t roster_glimpse(conductor_t *conductor, glimpse_t *glimpses, uint32_t most);

#endif
