// The results' side of records that come from another host, and the files behind checkpoints.
#include "base/file.h"
#include "results/checkpoint.h"
#include "results/results.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

static const tutti_metric_t METRICS[] = {{"level", TUTTI_REAL}, {0}};
static const tutti_plugin_t PLUGIN = {TUTTI_ABI, .metrics = METRICS};
static const double LEVEL = 1.5;

typedef struct fixture {
    scenario_t *scenario;
    federation_t *federation;
    results_t *results;
    problem_t problem;
} fixture_t;

// The folder is only named: results this small stay in memory.
static void renew_results(fixture_t *fixture)
{
    results_destroy(fixture->results);
    fixture->results = results_create(fixture->federation,
                                      &(results_options_t){.folder = "unused", .trace = true});
}

static int set_up(void **state)
{
    static const char TEXT[] = "{\"end\": 2, \"sample\": 1, \"federates\": "
                               "{\"a\": {\"plugin\": \"p\"}, \"b\": {\"plugin\": \"p\"}}}";
    fixture_t *fixture = tutti_calloc(1, sizeof *fixture);
    stand_in_t stand_ins[] = {{&PLUGIN}, {&PLUGIN}};
    assert_true(scenario_parse("test.json", TEXT, &fixture->scenario, &fixture->problem));
    assert_true(federation_open(fixture->scenario, &(federation_options_t){.stand_ins = stand_ins},
                                &fixture->federation, &fixture->problem));
    federation_seal(fixture->federation);
    renew_results(fixture);
    *state = fixture;
    return 0;
}

static int tear_down(void **state)
{
    fixture_t *fixture = *state;
    results_destroy(fixture->results);
    federation_close(fixture->federation);
    scenario_free(fixture->scenario);
    free(fixture);
    return 0;
}

static bool take(fixture_t *fixture, record_t record, stamp_t floor)
{
    tutti_buffer_t packed = {0};
    record_pack(&packed, &record);
    bool taken = results_take(fixture->results, bytes_of(&packed), floor, &fixture->problem);
    tutti_buffer_free(&packed);
    return taken;
}

static void assert_refused(fixture_t *fixture, record_t record, const char *words)
{
    assert_false(take(fixture, record, (stamp_t){0}));
    assert_non_null(strstr(fixture->problem.text, words));
}

static record_t sample_at(tutti_time_t time)
{
    return (record_t){RECORD_SAMPLE, .stamp = {time}, .values = {&LEVEL, sizeof LEVEL}};
}

static void a_sample_must_come_in_its_turn_and_be_whole(void **state)
{
    assert_refused(*state, sample_at(TUTTI_SECOND), "\"a\" sent a sample out of turn");
    assert_refused(*state, sample_at(1), "out of turn");
    assert_refused(*state, (record_t){RECORD_SAMPLE, .values = {&LEVEL, 4}}, "number of metrics");
    for (int second = 0; second <= 2; second++)
        assert_true(take(*state, sample_at(second * TUTTI_SECOND), (stamp_t){0}));
    assert_refused(*state, sample_at(2 * TUTTI_SECOND), "out of turn");
    assert_refused(*state, sample_at(3 * TUTTI_SECOND), "out of turn");
}

static void a_file_cannot_leave_its_federates_folder(void **state)
{
    char long_name[300] = {0};
    memset(long_name, 'x', sizeof long_name - 1);
    const char *names[] = {"", ".", "..", "../b/x", "/x", "x/y", "series.csv", "a\n", long_name};
    for (size_t i = 0; i < TUTTI_COUNT(names); i++)
        assert_refused(*state, (record_t){RECORD_FILE, .text = names[i]}, "name is not allowed");
}

static void records_of_no_unit_or_cut_short_are_refused(void **state)
{
    fixture_t *fixture = *state;
    assert_refused(fixture, (record_t){RECORD_WARNING, .unit = 2, .text = ""}, "cannot be read");
    tutti_buffer_t packed = {0};
    record_pack(&packed, &(record_t){RECORD_FILE, .text = "x", .data = {"data", 4}});
    for (size_t size = 1; size < packed.size; size++)
        assert_false(results_take(fixture->results, (tutti_bytes_t){packed.data, size},
                                  (stamp_t){0}, &fixture->problem));
    tutti_buffer_free(&packed);
}

static void each_unit_has_one_final_record_of_the_right_size(void **state)
{
    fixture_t *fixture = *state;
    record_t final = {RECORD_FINAL, .values = {&LEVEL, sizeof LEVEL}};
    assert_refused(fixture, (record_t){RECORD_FINAL}, "wrong number");
    assert_refused(fixture, (record_t){RECORD_FINAL, .values = final.values, .sent = final.values},
                   "wrong number");
    assert_true(take(fixture, final, (stamp_t){0}));
    assert_refused(fixture, final, "twice");
    assert_false(results_finish(fixture->results, &fixture->problem));
    assert_non_null(strstr(fixture->problem.text, "\"b\" sent no final metrics"));
}

static bool gather_trace(void *text, const char *path, tutti_bytes_t piece, problem_t *problem)
{
    (void)problem;
    if (strcmp(path, TRACE_FILE) == 0)
        tutti_buffer_add(text, piece.data, piece.size);
    return true;
}

static void assert_trace(fixture_t *fixture, const char *wanted)
{
    tutti_buffer_t text = {0};
    assert_true(journal_replay(fixture->results->journal, gather_trace, &text, &fixture->problem));
    assert_string_equal(tutti_buffer_text(&text), wanted);
    tutti_buffer_free(&text);
}

static void the_trace_goes_by_stamp_then_unit_then_arrival_and_waits_for_the_floor(void **state)
{
    const record_t lines[] = {
        {RECORD_TRACE, 1, {5, 0}, "c"}, {RECORD_TRACE, 1, {5, 0}, "d"},
        {RECORD_TRACE, 1, {7, 0}, "g"}, {RECORD_TRACE, 0, {4, 9}, "a"},
        {RECORD_TRACE, 0, {5, 0}, "b"}, {RECORD_TRACE, 0, {5, 1}, "e"},
    };
    for (size_t i = 0; i < TUTTI_COUNT(lines); i++)
        assert_true(take(*state, lines[i], (stamp_t){4, 0}));
    assert_trace(*state, "");
    assert_true(take(*state, sample_at(0), (stamp_t){7, 0}));
    assert_trace(*state, "a\nb\nc\nd\ne\n");
    assert_true(take(*state, (record_t){RECORD_TRACE, 0, {7, 0}, "f"}, STAMP_NEVER));
    assert_trace(*state, "a\nb\nc\nd\ne\nf\ng\n");
}

static tutti_buffer_t make_checkpoint(uint32_t version)
{
    tutti_buffer_t file = {0};
    checkpoint_start(&file);
    memcpy(file.data + file.size - sizeof version, &version, sizeof version);
    const char *sections[] = {"snapshots", "setup", "history", "results"};
    for (size_t i = 0; i < TUTTI_COUNT(sections); i++)
        pack_text(&file, sections[i]);
    checkpoint_seal(&file);
    return file;
}

static void any_flipped_bit_or_missing_tail_of_a_checkpoint_is_damage(void **state)
{
    (void)state;
    tutti_buffer_t file = make_checkpoint(CHECKPOINT_VERSION);
    checkpoint_t checkpoint;
    problem_t problem;
    assert_true(checkpoint_parse(bytes_of(&file), &checkpoint, &problem));
    assert_string_equal(checkpoint.history.data, "history");
    for (size_t bit = 0; bit < 8 * file.size; bit++) {
        unsigned char *byte = (unsigned char *)file.data + bit / 8;
        assert_false(checkpoint_parse((tutti_bytes_t){file.data, bit / 8}, &checkpoint, &problem));
        *byte ^= (unsigned char)(1 << bit % 8);
        assert_false(checkpoint_parse(bytes_of(&file), &checkpoint, &problem));
        assert_int_equal(problem.status, STATUS_FAILED);
        *byte ^= (unsigned char)(1 << bit % 8);
    }
    tutti_buffer_free(&file);
}

static void a_checkpoint_of_another_format_is_refused_and_not_skipped(void **state)
{
    (void)state;
    tutti_buffer_t file = make_checkpoint(77);
    checkpoint_t checkpoint;
    problem_t problem;
    assert_false(checkpoint_parse(bytes_of(&file), &checkpoint, &problem));
    assert_int_equal(problem.status, STATUS_BAD_INPUT);
    assert_non_null(strstr(problem.text, "format 77"));
    tutti_buffer_free(&file);
}

static void a_file_of_many_slices_reads_back_as_it_was_written(void **state)
{
    (void)state;
    char path[] = "/tmp/tutti-test-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    tutti_buffer_t written = {0};
    tutti_buffer_t read = {0};
    problem_t problem;
    for (uint64_t word = 0; word < (3 << 20) + 5; word++)
        pack_u64(&written, word);
    assert_true(file_replace(path, bytes_of(&written), true, &problem));
    assert_true(file_read(path, SIZE_MAX, &read, &problem));
    assert_int_equal(unlink(path), 0);
    assert_int_equal(read.size, written.size);
    assert_int_equal(memcmp(read.data, written.data, read.size), 0);
    tutti_buffer_free(&written);
    tutti_buffer_free(&read);
}

static void split_in_two(federation_t *federation)
{
    federation->members[0].entity_count = 2;
    member_split(&federation->members[0], 2, (uint32_t[]){0, 1}, &(load_graph_t){0});
}

static void a_sample_that_waits_for_another_part_outlasts_a_new_metric(void **state)
{
    fixture_t *fixture = *state;
    member_t *member = &fixture->federation->members[0];
    series_t *series = &fixture->results->members[0].series;
    series_free(series);
    split_in_two(fixture->federation);
    series_init(series, member, TUTTI_SECOND, fixture->results->journal);
    assert_true(
        series_add(series, 0, (tutti_bytes_t){&(double){3}, sizeof(double)}, &fixture->problem));
    tutti_buffer_t saved = {0};
    series_pack(series, &saved);
    series_free(series);

    tutti_metric_t old = member->metrics.items[0];
    member->metrics.items[0] = (tutti_metric_t){"new", TUTTI_REAL};
    *TUTTI_APPEND(&member->metrics) = old;
    series_init(series, member, TUTTI_SECOND, fixture->results->journal);
    unpacker_t unpacker = unpacker_of(bytes_of(&saved));
    assert_true(series_unpack(series, &unpacker, &fixture->problem) && !unpacker.failed);
    double other_part[] = {100, 4};
    assert_true(
        series_add(series, 1, (tutti_bytes_t){other_part, sizeof other_part}, &fixture->problem));
    assert_true(series->latest[1] == 3 + 4);
    assert_false(series_shows(&member->metrics.items[0]));
    tutti_buffer_free(&saved);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_sample_must_come_in_its_turn_and_be_whole, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_file_cannot_leave_its_federates_folder, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(records_of_no_unit_or_cut_short_are_refused, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(each_unit_has_one_final_record_of_the_right_size, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(
            the_trace_goes_by_stamp_then_unit_then_arrival_and_waits_for_the_floor, set_up,
            tear_down),
        cmocka_unit_test_setup_teardown(a_sample_that_waits_for_another_part_outlasts_a_new_metric,
                                        set_up, tear_down),
        cmocka_unit_test(any_flipped_bit_or_missing_tail_of_a_checkpoint_is_damage),
        cmocka_unit_test(a_checkpoint_of_another_format_is_refused_and_not_skipped),
        cmocka_unit_test(a_file_of_many_slices_reads_back_as_it_was_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
