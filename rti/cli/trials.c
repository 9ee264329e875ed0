#include "cli/trials.h"

#include "cli/stage.h"
#include "launch/signals.h"
#include "results/checkpoint.h"
#include "results/difference.h"

#include <stdio.h>
#include <tutti/kit/number.h>
#include <unistd.h>

#define FIRST_RUN "first"

enum { MOST_PROCESSES = 3, LEAST_CHECKPOINTS = 2 };

typedef struct trial {
    const char *title;
    const char *suspects; // the usual causes of a difference
    // Returns false if a run failed.
    bool (*hold)(stage_t *stage, difference_t *difference, problem_t *problem);
    // Returns why the trial cannot be held, or NULL. Optional.
    const char *(*excuse)(stage_t *stage);
} trial_t;

static bool compare(stage_t *stage, const char *name, difference_t *difference)
{
    *difference = difference_find(stage->federation->scenario, stage_folder(stage, FIRST_RUN),
                                  stage_folder(stage, name));
    return true;
}

static bool run_apart(stage_t *stage, manner_t manner, difference_t *difference, problem_t *problem)
{
    return stage_run_apart(stage, &manner, problem) && compare(stage, manner.name, difference);
}

static bool hold_again(stage_t *stage, difference_t *difference, problem_t *problem)
{
    return stage_run_here(stage, "again", problem) && compare(stage, "again", difference);
}

// With one federate there is nothing to keep apart, but a new process still has new addresses.
static bool hold_apart(stage_t *stage, difference_t *difference, problem_t *problem)
{
    uint32_t members = stage->federation->member_count;
    manner_t manner = {"processes",
                       .processes = members < MOST_PROCESSES ? members : MOST_PROCESSES};
    return run_apart(stage, manner, difference, problem);
}

static bool hold_in_parts(stage_t *stage, difference_t *difference, problem_t *problem)
{
    return run_apart(stage, (manner_t){"parts-on-threads", true, 1}, difference, problem) &&
           (difference->found ||
            run_apart(stage, (manner_t){"parts-in-processes", true, 2}, difference, problem));
}

static const char *excuse_parts(stage_t *stage)
{
    const federation_t *federation = stage->federation;
    for (uint32_t i = 0; i < federation->member_count; i++)
        if (federation->members[i].entity_count > 1)
            return NULL;
    return "no federate has entities";
}

// An interval that is no round share of the end seldom falls where a model is at rest. A run that
// falls silent early gets shorter ones.
static bool hold_checkpoints(stage_t *stage, difference_t *difference, problem_t *problem)
{
    manner_t manner = {"checkpoints", .processes = 1};
    const char *folder = stage_folder(stage, manner.name);
    tutti_time_t interval = stage->federation->scenario->end / 100 * 29 + 1;
    for (; checkpoint_latest(folder, UINT64_MAX) < LEAST_CHECKPOINTS && interval > 0;
         interval /= 4) {
        manner.checkpoint_every = interval;
        if (!run_apart(stage, manner, difference, problem))
            return false;
    }
    // The earliest checkpoint comes last, and shows the earliest difference.
    for (uint64_t number = checkpoint_latest(folder, UINT64_MAX); number > 0;
         number = checkpoint_latest(folder, number)) {
        difference_t found;
        if (!stage_resume(stage, manner.name, number, problem))
            return false;
        compare(stage, manner.name, &found);
        if (found.found && (!difference->found || found.time <= difference->time))
            *difference = found;
    }
    return true;
}

// Only a program itself knows whether it can be saved, and it says so as it joins.
static bool programs_can_save(stage_t *stage)
{
    manner_t manner = {"programs", .processes = 1,
                       .checkpoint_every = stage->federation->scenario->end};
    problem_t problem;
    return stage_run_apart(stage, &manner, &problem) || problem.status != STATUS_BAD_INPUT;
}

static const char *excuse_checkpoints(stage_t *stage)
{
    bool has_programs = false;
    for (uint32_t i = 0; i < stage->federation->member_count; i++) {
        const member_t *member = &stage->federation->members[i];
        if (member->spec->program)
            has_programs = true;
        else if (!member_can_checkpoint(member))
            return "a plugin lacks `save` and `restore`";
    }
    return has_programs && !programs_can_save(stage) ? "a program lacks `save` and `restore`"
                                                     : NULL;
}

static const trial_t trials[] = {
    {"a second run in the same process",
     "a global or static variable, rand(), the clock, or memory that is read before it is set",
     hold_again},
    {"separate processes",
     "a global that two federates share, or a result that depends on an address or the process",
     hold_apart},
    {"in parts",
     "state that entities share, a random stream that is no entity's own, or a `merge` that "
     "depends on the cut",
     hold_in_parts, excuse_parts},
    {"through a checkpoint",
     "state that `save` or `restore` leaves out, or that lives outside `self->state`",
     hold_checkpoints, excuse_checkpoints},
};

static void describe(const difference_t *difference, problem_t *problem)
{
    bool timed = difference->time != TUTTI_NEVER;
    problem_set(problem, STATUS_FAILED, "federate \"%s\" %s %s: %s", difference->federate,
                timed ? "first differs at" : "differs",
                timed ? tutti_show_time(difference->time).text : "at the end", difference->text);
}

static bool hold(stage_t *stage, const trial_t *trial, problem_t *problem)
{
    const char *excuse = trial->excuse ? trial->excuse(stage) : NULL;
    difference_t difference = {0};
    if (excuse) {
        printf("  skipped  %s: %s\n", trial->title, excuse);
        return true;
    }
    bool ran = trial->hold(stage, &difference, problem);
    if (signals_interrupt())
        return false;
    if (ran && !difference.found) {
        printf("  same     %s\n", trial->title);
        return true;
    }
    if (ran)
        describe(&difference, problem);
    printf("  %s  %s: %s\n", ran ? "DIFFERS" : "FAILED ", trial->title, problem->text);
    return problem_set(problem, STATUS_FAILED, "%s: %s; look for %s", trial->title, problem->text,
                       trial->suspects);
}

// Later trials often differ for the same cause, so the first that does is reported.
static bool hold_all(stage_t *stage, problem_t *problem)
{
    bool same = true;
    printf("\nCompared with a first run, uncut and on one thread:\n");
    for (size_t i = 0; i < TUTTI_COUNT(trials) && !signals_interrupt(); i++) {
        problem_t later;
        (void)fflush(stdout);
        same &= hold(stage, &trials[i], same ? problem : &later);
    }
    return same;
}

bool trials_run(const scenario_arguments_t *arguments, const federation_t *federation,
                problem_t *problem)
{
    stage_t stage = {arguments, federation};
    if (!stage_open(&stage, problem))
        return false;
    signals_report_crashes(STDERR_FILENO);
    (void)fflush(stdout);
    bool began = stage_run_here(&stage, FIRST_RUN, problem);
    bool same = began && hold_all(&stage, problem);
    int interrupt = signals_interrupt();
    if (interrupt)
        problem_set(problem, (status_t)(STATUS_SIGNAL + interrupt), "interrupted");
    else if (began && !same)
        problem_set(problem, STATUS_FAILED, "%s\nThe runs' results are in %s", problem->text,
                    stage.scratch);
    stage_close(&stage, began && !same && !interrupt);
    return same && !interrupt;
}
