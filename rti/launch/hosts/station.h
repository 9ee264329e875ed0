// A host's engine, driven by orders. It knows no wire, so the RTI's process can hold one too.
#ifndef RTI_LAUNCH_HOSTS_STATION_H
#define RTI_LAUNCH_HOSTS_STATION_H

#include "engine/engine.h"
#include "net/frame.h"

typedef struct station station_t;

// With `threads` 0 it uses as many as pay, given how many `processes` share the machine.
station_t *station_create(uint32_t threads, uint32_t processes);
void station_destroy(station_t *station);

// Both are borrowed until the next call. NULL drops the federates.
void station_assign(station_t *station, federation_t *federation, const engine_options_t *options);

// The report lasts until the next order. After a failure only START or RESTORE may follow.
bool station_obey(station_t *station, const order_t *order, host_report_t *report,
                  problem_t *problem);

// Takes an order's blocks, and nothing more: all that DELIVER asks.
bool station_accept(station_t *station, const order_t *order, problem_t *problem);

// These two are safe on any thread. The first cuts an advance short, if one is under way.
void station_yield(station_t *station);
uint32_t station_glimpse(station_t *station, glimpse_t *glimpses, uint32_t most);

#endif
