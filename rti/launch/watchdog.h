// A thread that names, on standard error, a federate that stays in one callback, its time, and who
// waits on it. Once the process is interrupted, such a federate ends it.
#ifndef RTI_LAUNCH_WATCHDOG_H
#define RTI_LAUNCH_WATCHDOG_H

#include "launch/driver.h"

#define USUAL_STALL_PATIENCE (5 * TUTTI_SECOND)
#define USUAL_STALL_PATIENCE_TEXT "5s"

typedef struct watchdog watchdog_t;

// Watches the callbacks that the calling thread makes outside any engine. The first line comes
// after `patience` of wall time, and further ones whenever the wait has doubled.
watchdog_t *watchdog_start(tutti_time_t patience);

// Watches a driver's units as well. Call it once.
void watchdog_follow(watchdog_t *watchdog, const federation_t *federation, driver_t *driver);

void watchdog_stop(watchdog_t *watchdog);

#endif
