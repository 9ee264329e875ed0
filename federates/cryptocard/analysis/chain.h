// The exact Markov chain, whose state is (phase, packets in the host FIFO, packets on the card).
#ifndef CRYPTOCARD_CHAIN_H
#define CRYPTOCARD_CHAIN_H

#include "model.h"

#include <stdbool.h>

enum { CHAIN_MAX_STATES = 2500000, CHAIN_MAX_PHASES = 100000 };

// Bounds the wait. Work is counted, not timed, so that every machine gives the same answer.
typedef struct effort {
    double tolerance; // the relative error at which to stop
    double steps;     // left to spend; one is the update of one state
} effort_t;

#define CHAIN_ROUGH_TOLERANCE 0.01

typedef enum chain_outcome {
    CHAIN_SOLVED,
    CHAIN_ROUGH, // the effort ran out, but its second half moved no figure by the rough tolerance
    CHAIN_TOO_LARGE,
    CHAIN_TOO_SLOW,
} chain_outcome_t;

// May be infinite.
double chain_count_states(const model_t *model);

// The model needs some load. `host_shares`, unless NULL, gets the share of the time that the host
// FIFO has each length from 0 to `host_queue`.
chain_outcome_t chain_solve(const model_t *model, effort_t *effort, figures_t *figures,
                            double *host_shares);

#endif
