// The event queue against a list that is searched from end to end.
#include "dice.h"
#include "engine/queue.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>

#include <cmocka.h>

typedef struct rig {
    queue_t queue;
    TUTTI_ARRAY(event_t *) list;
    stamp_t now;
    uint64_t dice, made;
} rig_t;

typedef tutti_time_t delay_function_t(uint64_t *dice);

static rig_t *rig_create(uint64_t seed)
{
    rig_t *rig = tutti_calloc(1, sizeof *rig);
    queue_init(&rig->queue);
    rig->dice = seed;
    return rig;
}

static void rig_destroy(rig_t *rig)
{
    queue_free(&rig->queue);
    free(rig->list.items);
    free(rig);
}

static event_t *push(rig_t *rig, tutti_time_t delay)
{
    stamp_t stamp = stamp_after(rig->now, delay);
    event_t *event = pool_take(&rig->queue.pool, sizeof *event);
    *event = (event_t){.time = stamp.time,
                       .microstep = stamp.microstep,
                       .key = roll(&rig->dice, 3),
                       .source = roll(&rig->dice, 1000),
                       .sequence = rig->made++};
    queue_push(&rig->queue, event);
    return event;
}

static size_t first_of_list(const rig_t *rig)
{
    size_t first = 0;
    for (size_t i = 1; i < rig->list.count; i++)
        if (event_before(rig->list.items[i], rig->list.items[first]))
            first = i;
    return first;
}

// A pop that finds nothing stands for a wait, after which events come from the limit on.
static void pop_and_compare(rig_t *rig, stamp_t limit)
{
    size_t first = first_of_list(rig);
    event_t *wanted = rig->list.items[first];
    assert_int_equal(queue_next(&rig->queue).time, wanted->time);
    event_t *popped = queue_pop(&rig->queue, limit);
    if (!stamp_before(event_stamp(wanted), limit)) {
        assert_null(popped);
        rig->now = limit;
        return;
    }
    assert_ptr_equal(popped, wanted);
    rig->now = event_stamp(wanted);
    rig->list.items[first] = rig->list.items[--rig->list.count];
    pool_give(&rig->queue.pool, popped, sizeof *popped);
}

static void count_event(void *count, const event_t *event)
{
    (void)event;
    ++*(size_t *)count;
}

static void compare_with_list(delay_function_t *delay)
{
    static const size_t SIZES[] = {1, 5, 30, 100, 700};
    for (uint64_t seed = 0; seed < 10; seed++) {
        rig_t *rig = rig_create(seed);
        size_t size = SIZES[seed % TUTTI_COUNT(SIZES)];
        for (int step = 0; step < 4000; step++) {
            if (rig->list.count <= size / 2 || roll(&rig->dice, 2))
                for (uint64_t burst = roll(&rig->dice, size) + 1; burst > 0; burst--)
                    if (rig->list.count < size)
                        *TUTTI_APPEND(&rig->list) = push(rig, delay(&rig->dice));
            bool bounded = roll(&rig->dice, 4) == 0;
            pop_and_compare(rig, bounded ? stamp_after(rig->now, delay(&rig->dice)) : STAMP_NEVER);
        }
        size_t visited = 0;
        queue_visit(&rig->queue, count_event, &visited);
        assert_int_equal(visited, rig->list.count);
        rig_destroy(rig);
    }
}

static tutti_time_t even_delay(uint64_t *dice)
{
    return (tutti_time_t)roll(dice, TUTTI_SECOND);
}

static tutti_time_t tied_delay(uint64_t *dice)
{
    return (tutti_time_t)roll(dice, 3) * TUTTI_MILLISECOND;
}

static tutti_time_t delay_of_any_scale(uint64_t *dice)
{
    return (tutti_time_t)roll(dice, UINT64_C(1) << roll(dice, 46));
}

static tutti_time_t nanoseconds_or_an_hour(uint64_t *dice)
{
    return (tutti_time_t)(roll(dice, 5) + roll(dice, 2) * 3600 * TUTTI_SECOND);
}

static void events_leave_in_order_whatever_the_delays(void **unused)
{
    (void)unused;
    compare_with_list(even_delay);
    compare_with_list(tied_delay);
    compare_with_list(delay_of_any_scale);
    compare_with_list(nanoseconds_or_an_hour);
}

// At this size a queue that were quadratic in any of these cases would not finish.
static void masses_of_events_leave_in_order(void **unused)
{
    (void)unused;
    enum { MASS = 200000 };
    delay_function_t *const delays[] = {tied_delay, nanoseconds_or_an_hour, even_delay};
    for (size_t kind = 0; kind < TUTTI_COUNT(delays); kind++) {
        rig_t *rig = rig_create(kind);
        for (int i = 0; i < MASS; i++)
            push(rig, delays[kind](&rig->dice));
        event_t last = {0};
        uint64_t popped = 0;
        for (event_t *event; (event = queue_pop(&rig->queue, STAMP_NEVER)); popped++) {
            assert_true(event_before(&last, event));
            last = *event;
            rig->now = event_stamp(event);
            pool_give(&rig->queue.pool, event, sizeof *event);
            if (rig->made < 2 * MASS)
                push(rig, delays[kind](&rig->dice));
        }
        assert_int_equal(popped, 2 * MASS);
        rig_destroy(rig);
    }
}

static void only_the_present_instants_events_make_a_crowd(void **unused)
{
    (void)unused;
    enum { NOW = 500, LATER = 2000 };
    rig_t *rig = rig_create(1);
    for (int i = 0; i <= NOW; i++)
        push(rig, 0);
    assert_non_null(queue_pop(&rig->queue, STAMP_NEVER));
    for (int i = 1; i <= LATER; i++)
        push(rig, i);
    assert_true(queue_is_crowded(&rig->queue, NOW - 1));
    assert_false(queue_is_crowded(&rig->queue, NOW));
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_leave_in_order_whatever_the_delays),
        cmocka_unit_test(masses_of_events_leave_in_order),
        cmocka_unit_test(only_the_present_instants_events_make_a_crowd),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
