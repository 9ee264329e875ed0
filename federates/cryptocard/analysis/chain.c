// Iterative aggregation and disaggregation: rounds of a correction and a sweep, until the figures
// stand still. Neither step subtracts, so the least probabilities keep as many digits as the rest.
#include "chain.h"

#include "band.h"
#include "grids.h"

#include <math.h>

enum { QUIET_ROUNDS = 3, STEADY_ROUNDS = 30, SAVING_RATE = 3, MAX_BAND_ENTRIES = 40000000 };

// What the other work costs, in steps of effort.
#define BAND_STEPS 0.025 // to update one entry of the band
#define CELL_STEPS 6.0   // to lump and measure one cell
#define MOVE_STEPS 2.0   // to take up one move of the arrivals
#define INFLOW_STEPS 0.1 // to follow it from one cell

// A card is swamped when it is offered this many times the work that it can do.
#define SWAMPED_LOAD 1.5

double chain_count_states(const model_t *model)
{
    size_t cells = (model->host_queue + 1) * grids_count_columns(model);
    return arrivals_count_phases(model) * (double)cells;
}

static bool card_is_swamped(const model_t *model)
{
    double offered = fmin(model_packet_rate(model), model->read_rate) * model->service_time;
    return offered > SWAMPED_LOAD * (double)model_busy_units(model, model->capacity);
}

static double steps_of_a_round(const grids_t *grids)
{
    double cells = (double)grids->cells;
    return cells * ((double)grids->arrivals.phases + CELL_STEPS) +
           (double)grids->arrivals.moves.count * (MOVE_STEPS + cells * INFLOW_STEPS);
}

static double steps_of_correcting_cells(const grids_t *grids)
{
    double reach = fmin((double)grids->rows, (double)grids->columns);
    double entries = 2 * reach * (double)grids->cells;
    return entries <= MAX_BAND_ENTRIES ? BAND_STEPS * entries * reach : INFINITY;
}

// Numbered along the shorter side, so that the band is narrow.
static void correct_cells(grids_t *grids)
{
    if (grids->columns <= grids->rows)
        grids_correct(grids, (lumping_t){.row_stride = grids->columns, .column_stride = 1});
    else
        grids_correct(grids, (lumping_t){.row_stride = 1, .column_stride = grids->rows});
}

// Corrected again and again, the columns of a swamped card overshoot and never settle.
static void correct_rows_and_columns(grids_t *grids, bool first_round)
{
    grids_correct(grids, (lumping_t){.row_stride = 1});
    if (first_round || !card_is_swamped(grids->model))
        grids_correct(grids, (lumping_t){.column_stride = 1});
}

// Sums of probabilities over the cells.
typedef struct totals {
    double blocked, admitted; // a read would find the card full, or not
    double in_fifo, on_card, busy_units;
} totals_t;

static totals_t add_up(const grids_t *grids)
{
    totals_t totals = {0};
    for (size_t row = 0, cell = 0; row < grids->rows; row++)
        for (size_t column = 0; column < grids->columns; column++) {
            double mass = grids->mass[cell++];
            totals.in_fifo += mass * (double)row;
            totals.on_card += mass * (double)column;
            totals.busy_units += mass * (double)model_busy_units(grids->model, column);
            if (row > 0 && column == grids->model->capacity)
                totals.blocked += mass;
            else if (row > 0)
                totals.admitted += mass;
        }
    return totals;
}

// The sojourns follow by Little's law.
static figures_t measure(const grids_t *grids)
{
    const model_t *model = grids->model;
    totals_t totals = add_up(grids);
    double reading = totals.blocked + totals.admitted;
    double turned_away = sum_of(&grids->flow[grids->cells - grids->columns], grids->columns);
    double host_blocking = probability(turned_away / sum_of(grids->flow, grids->cells));
    double card_blocking = probability(totals.blocked / reading);
    return (figures_t){
        .host_blocking = host_blocking,
        .card_blocking = card_blocking,
        .rejection = host_blocking + (1 - host_blocking) * card_blocking,
        .host_sojourn = totals.in_fifo / (reading * model->read_rate),
        .card_sojourn = totals.on_card / (totals.admitted * model->read_rate),
        .utilisation = probability(totals.busy_units / (double)model->units),
    };
}

// False for NaN.
static bool is_near(double a, double b, double tolerance)
{
    return fabs(a - b) <= tolerance * b;
}

static bool stand_still(const figures_t *a, const figures_t *b, double tolerance)
{
    return is_near(a->host_blocking, b->host_blocking, tolerance) &&
           is_near(a->card_blocking, b->card_blocking, tolerance) &&
           is_near(a->host_sojourn, b->host_sojourn, tolerance) &&
           is_near(a->card_sojourn, b->card_sojourn, tolerance);
}

// How the figures move in the second half of the effort.
typedef struct watch {
    double from_steps;
    figures_t halfway;
    size_t rounds;
    bool strayed;
} watch_t;

static void watch_figures(watch_t *watch, const effort_t *effort, const figures_t *figures)
{
    if (effort->steps > watch->from_steps) {
        watch->halfway = *figures;
        return;
    }
    watch->rounds++;
    watch->strayed |= !stand_still(&watch->halfway, figures, CHAIN_ROUGH_TOLERANCE);
}

// Correcting the cells gains the most, but is dear when both queues are long. So each round saves
// up for it, and meanwhile corrects whole rows and columns.
static chain_outcome_t iterate(grids_t *grids, effort_t *effort, figures_t *figures)
{
    double round_steps = steps_of_a_round(grids);
    double cell_steps = steps_of_correcting_cells(grids);
    double saved = effort->steps / 2;
    *figures = measure(grids);
    watch_t watch = {.from_steps = effort->steps / 2, .halfway = *figures};
    for (size_t round = 0, quiet = 0; quiet < QUIET_ROUNDS; round++) {
        if (effort->steps < round_steps)
            return !watch.strayed && watch.rounds >= STEADY_ROUNDS ? CHAIN_ROUGH : CHAIN_TOO_SLOW;
        effort->steps -= round_steps;
        saved += SAVING_RATE * round_steps;
        if (cell_steps <= saved && cell_steps <= effort->steps) {
            correct_cells(grids);
            effort->steps -= cell_steps;
            saved = 0;
        } else {
            correct_rows_and_columns(grids, round == 0);
        }
        grids_sweep(grids);
        figures_t before = *figures;
        *figures = measure(grids);
        quiet = stand_still(&before, figures, effort->tolerance) ? quiet + 1 : 0;
        watch_figures(&watch, effort, figures);
    }
    return CHAIN_SOLVED;
}

chain_outcome_t chain_solve(const model_t *model, effort_t *effort, figures_t *figures,
                            double *host_shares)
{
    if (chain_count_states(model) > CHAIN_MAX_STATES ||
        arrivals_count_phases(model) > CHAIN_MAX_PHASES)
        return CHAIN_TOO_LARGE;
    grids_t grids = grids_create(model);
    chain_outcome_t outcome = iterate(&grids, effort, figures);
    for (size_t row = 0; host_shares && row < grids.rows; row++)
        host_shares[row] = sum_of(&grids.mass[row * grids.columns], grids.columns);
    grids_free(&grids);
    return outcome;
}
