#include "scenario/json.h"
#include "scenario/path.h"

#include "kit/kit_test.h"

static const place_t origin = {"f", 1};

static void assert_reads_as(const char *text, const char *setting, const char *wanted)
{
    tutti_arena_t arena = {0};
    tutti_buffer_t written = {0};
    json_t *root;
    problem_t problem;
    if (!json_parse(&arena, text, origin, &root, &problem) ||
        (setting && !path_apply_setting(&arena, root, setting, &problem)))
        fail_msg("%s", problem.text);
    json_write_tree(&(json_writer_t){.text = &written}, NULL, root);
    assert_string_equal(tutti_buffer_text(&written), wanted);
    tutti_buffer_free(&written);
    tutti_arena_free(&arena);
}

static void assert_refused(const char *text, const char *setting, const char *words)
{
    tutti_arena_t arena = {0};
    json_t *root;
    problem_t problem;
    assert_false(json_parse(&arena, text, origin, &root, &problem) &&
                 (!setting || path_apply_setting(&arena, root, setting, &problem)));
    assert_mentions(problem.text, words);
    tutti_arena_free(&arena);
}

static void numbers_keep_their_own_text(void **state)
{
    (void)state;
    const char *numbers = "[18446744073709551615,-0.10,1E+400,"
                          "0.000000000000000000000000000000000000000000000000000000000000000001]";
    assert_reads_as(numbers, NULL, numbers);
}

static void comments_and_trailing_commas_are_ordinary(void **state)
{
    (void)state;
    assert_reads_as("// a\n{\"a\": [1/* ] */, 2, // \"\n], \"b//\":\u00a0\"/* c */,]\", } // d",
                    NULL, "{\"a\":[1,2],\"b//\":\"/* c */,]\"}");
}

static void escapes_are_read_and_written(void **state)
{
    (void)state;
    assert_reads_as("\"\\u00e9\\ud83c\\udfb5\\\\u0000\\\"\\u001b\\n\"", NULL,
                    "\"\u00e9\U0001f3b5\\\\u0000\\\"\\u001b\\n\"");
}

static void each_slip_is_named_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{\n\"a\": 1\n\"b\": 2}", "f:3: a comma or colon is missing before \"b\""},
        {"{\"a\": {\"b\": 1,\n\"b\": 2}}", "f:2: a.b: this key is also on line 1"},
        {"{\"a\": 1, \"\\u0061\": 2}", "appears twice"},
        {"{}\n/* \n */ {}", "f:3: more text follows"},
        {"{\"a\": \"x\\u0000y\"}", "\\u0000"},
        {"[\"\\ud83c\"]", "half of a pair"},
        {"[\"C:\\data\"]", "backslash"},
        {"[\"a\n\"]", "f:1: a quote is not closed"},
        {"['a']", "straight double quotes"},
        {"[\u201ca\u201d]", "straight double quotes"},
        {"[5ms]", "\"5ms\" is not JSON"},
        {"[01]", "write a number like"},
        {"[1.]", "write a number like"},
        {"[True]", "lower case"},
        {"# note\n{}", "start a comment with //"},
        {"{\"a\": 1,\n,\"b\": 2}", "f:2: , is out of place; a key"},
        {"{\"a\": {},\n{\"b\": 2}}", "f:2: { is out of place; a key"},
        {"{1:2}", "1 stands where a key is due"},
        {"```json\n{}\n```", "backquotes"},
        {"[1;2]", "semicolons"},
        {"[-Infinity]", "a finite number"},
        {"[,]", ", is out of place"},
        {"[1,,]", "out of place"},
        {"{\"a\":,}", "out of place"},
        {"{\"a\": [1}", "found } where ] is due"},
        {"{\n\"a\": {\n", "f:2: this { is never closed"},
        {"[1] /* x", "never ends"},
        {" // nothing", "no JSON"},
    };
    for (size_t i = 0; i < TUTTI_COUNT(cases); i++)
        assert_refused(cases[i][0], NULL, cases[i][1]);
}

static void deep_nesting_is_refused(void **state)
{
    (void)state;
    char text[2001] = {0};
    memset(text, '[', 1000);
    memset(text + 1000, ']', 1000);
    assert_refused(text, NULL, "more than 64 deep");
}

static void a_setting_is_json_or_bare_text(void **state)
{
    (void)state;
    assert_reads_as("{}", "a=1e3", "{\"a\":1e3}");
    assert_reads_as("{}", "a=x//y=z", "{\"a\":\"x//y=z\"}");
    assert_reads_as("{}", "a=", "{\"a\":\"\"}");
    assert_reads_as("{}", "a=\"1\"", "{\"a\":\"1\"}");
    assert_reads_as("{\"a\":1,\"b\":2}", "a={\"c\": [true,]}", "{\"a\":{\"c\":[true]},\"b\":2}");
}

static void a_setting_reaches_into_lists_and_makes_what_is_missing(void **state)
{
    (void)state;
    assert_reads_as("{\"a\":[1,2]}", "a[1]=3", "{\"a\":[1,3]}");
    assert_reads_as("{\"a\":[1,2]}", "a.0=3", "{\"a\":[3,2]}");
    assert_reads_as("{\"a\":[1]}", "a[1].b=3", "{\"a\":[1,{\"b\":3}]}");
    assert_reads_as("{\"a\":[1]}", "a[]=3", "{\"a\":[1,3]}");
    assert_reads_as("{}", "a.0[\"0\"]=3", "{\"a\":[{\"0\":3}]}");
    assert_reads_as("{}", "a.b[0][\"c.=d\"]=1", "{\"a\":{\"b\":[{\"c.=d\":1}]}}");
}

static void a_bad_setting_is_named(void **state)
{
    (void)state;
    assert_refused("{}", "a", "--set a: this is not PATH=VALUE");
    assert_refused("{}", "=1", "not PATH=VALUE");
    assert_refused("{}", "a..b=1", "not PATH=VALUE");
    assert_refused("{\"a\":[1]}", "a[2]=1", "--set a[2]=1: a: the list has no item 2");
    assert_refused("{\"a\":7}", "a.b=1", "a: 7 has no key b");
    assert_refused("{}", "a=[1, 2", "--set a=[1, 2: this [ is never closed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_keep_their_own_text),
        cmocka_unit_test(comments_and_trailing_commas_are_ordinary),
        cmocka_unit_test(escapes_are_read_and_written),
        cmocka_unit_test(each_slip_is_named_with_its_line),
        cmocka_unit_test(deep_nesting_is_refused),
        cmocka_unit_test(a_setting_is_json_or_bare_text),
        cmocka_unit_test(a_setting_reaches_into_lists_and_makes_what_is_missing),
        cmocka_unit_test(a_bad_setting_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
