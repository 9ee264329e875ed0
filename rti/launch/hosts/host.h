// The life of a host's process: it joins the RTI, loads its federates and obeys until the run ends.
#ifndef RTI_LAUNCH_HOSTS_HOST_H
#define RTI_LAUNCH_HOSTS_HOST_H

#include "launch/hosts/keys.h"

typedef struct host_options {
    const char *name;
    const char *address;  // NULL to take it from the invitation that `keys.folder` is
    const char *rti_name; // that the RTI's certificate must bear
    key_files_t keys;
    const char *const *plugin_folders;
    size_t plugin_folder_count;
    uint32_t threads;            // 0 for as many as pay
    tutti_time_t wait;           // wall time for which it tries to join
    tutti_time_t stall_patience; // with a callback that sets a federate up or closes it
    // If not 0, a run launched this host as one of so many processes on this machine. It then
    // leaves the talking to the RTI, and does not rejoin.
    uint32_t launched_among;
} host_options_t;

bool host_serve(const host_options_t *options, problem_t *problem);

#endif
