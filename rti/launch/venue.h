// Where a run takes place. All that differs between one process and many is chosen here: what
// stands in for plugins, how federates are cut, and the driver. A run calls these in order.
#ifndef RTI_LAUNCH_VENUE_H
#define RTI_LAUNCH_VENUE_H

#include "launch/driver.h"
#include "launch/hosts/cluster.h"

#define USUAL_TIMEOUT (10 * TUTTI_SECOND)
#define USUAL_TIMEOUT_TEXT "10s"
#define USUAL_WAIT (300 * TUTTI_SECOND)
#define USUAL_WAIT_TEXT "5min"

typedef struct venue_options {
    uint32_t threads;   // of each process; 0 for as many as pay
    uint32_t processes; // 0 for one a host of the scenario
    cluster_t cluster;
    bool hosts_join;    // by themselves, as under `tutti rti`
    const char *carry;  // the one of those hosts that this process plays, or NULL
    key_files_t keys;   // for those hosts; none for throw-away ones
    const char *listen; // NULL for any port on loopback
    // Wall time, or never; 0 for the usual.
    tutti_time_t timeout; // of silence, after which a peer is lost
    tutti_time_t wait;    // for peers to join

    // The run fills in the rest.
    bool interruptible;
    bool checkpoints; // were asked for
    tutti_time_t stall_patience;
    const char *working_folder;        // in which the run first began
    const char *const *plugin_folders; // the scenario's too
    size_t plugin_folder_count;
} venue_options_t;

typedef struct venue venue_t;

// Has no effect outside the process, since the scenario may yet be refused.
bool venue_create(scenario_t *scenario, const venue_options_t *options, venue_t **venue,
                  problem_t *problem);

// For federation_options_t: one a federate, or NULL.
const stand_in_t *venue_stand_ins(const venue_t *venue);

// Cuts the federates and seals the federation. A resumed run keeps its cuts, and skips this.
bool venue_split(venue_t *venue, federation_t *federation, problem_t *problem);

// `folder` is the results folder, which the run has claimed; NULL if the results are discarded.
bool venue_create_driver(venue_t *venue, federation_t *federation, const char *folder, bool trace,
                         driver_t **driver, problem_t *problem);

// After the driver and the federation are closed. Takes NULL too.
void venue_destroy(venue_t *venue);

#endif
