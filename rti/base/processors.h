// The processors of this machine.
#ifndef RTI_BASE_PROCESSORS_H
#define RTI_BASE_PROCESSORS_H

#include "base/clock.h"

#include <math.h>
#include <sched.h>
#include <stdint.h>

// How many this process may run on.
uint32_t processor_count(void);

// How many of those no other thread wants at this moment, the caller's own included. At least 1.
uint32_t processor_count_free(void);

// For each turn of a loop that waits by spinning.
static inline void processor_relax(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

// Offers the processor to the thread that a spinner waits for, which may need this very one. If
// some other program takes it instead, sleeping is the quicker way to get it back. Returns the
// time, by clock_seconds, until which not to spin.
static inline double processor_give_way(void)
{
    const double crowded_seconds = 1e-3;
    const double patience = 20;
    double began = clock_seconds();
    sched_yield();
    double lost = clock_seconds() - began;
    return lost > crowded_seconds ? began + fmin(patience * lost, 1) : 0;
}

#endif
