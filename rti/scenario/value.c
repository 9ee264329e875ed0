#include "scenario/value.h"

#include "scenario/distribution.h"
#include "scenario/json_scan.h"
#include "scenario/range.h"
#include "scenario/scenario.h"

#include <assert.h>
#include <math.h>
#include <string.h>
#include <tutti/kit/distribution.h>
#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

enum { MAX_NAMES_LISTED = 30 };

static size_t count_names(const char *const *names)
{
    size_t count = 0;
    while (names[count])
        count++;
    return count;
}

static bool is_among(const char *name, const char *const *names, int *index)
{
    for (*index = 0; names[*index]; ++*index)
        if (strcmp(name, names[*index]) == 0)
            return true;
    return false;
}

static bool blame_kind(const json_t *value, const char *wanted, problem_t *problem)
{
    return json_blame(problem, value, "%s will not do here; write %s", json_show(value).text,
                      wanted);
}

static bool expect_literal(const json_t *value, json_kind_t kind, const char *wanted,
                           problem_t *problem)
{
    if (value->kind == kind)
        return true;
    if (value->kind == JSON_TEXT && scan_is_literal(value->text, strlen(value->text)))
        return json_blame(problem, value, "%s is text; write %s, without quotes",
                          json_show(value).text, wanted);
    return blame_kind(value, wanted, problem);
}

static bool expect_quantity(const json_t *value, const char *wanted, problem_t *problem)
{
    return value->kind == JSON_NUMBER || value->kind == JSON_TEXT ||
           blame_kind(value, wanted, problem);
}

// `error` comes from a parser of the value's text.
static bool parsed(const json_t *value, const char *error, problem_t *problem)
{
    return !error || json_blame(problem, value, "%s: %s", json_show(value).text, error);
}

// `measure` is what the range bounds, in words.
static bool check_range(const json_t *value, const tutti_parameter_t *row, const char *measure,
                        long double number, problem_t *problem)
{
    range_t range;
    bool is_interval = range_of(row, &range);
    assert(is_interval);
    if (range_holds(&range, number))
        return true;
    tutti_buffer_t words = {0};
    range_describe(&range, &words);
    json_blame(problem, value, "%s is out of range; %s must be %s", json_show(value).text, measure,
               words.size > 0 ? tutti_buffer_text(&words) : "finite");
    tutti_buffer_free(&words);
    return false;
}

// A setting may hold a number as other programs print it, such as .5, +8 or 08.
static bool expect_number(json_t *value, const char *wanted, problem_t *problem)
{
    double number;
    if (value->unquoted && !tutti_parse_real(value->text, strlen(value->text), &number))
        value->kind = JSON_NUMBER;
    return expect_literal(value, JSON_NUMBER, wanted, problem);
}

static bool read_int(json_t *value, const tutti_parameter_t *row, int64_t *number,
                     problem_t *problem)
{
    return expect_number(value, "a whole number", problem) &&
           parsed(value, tutti_parse_int(value->text, strlen(value->text), number), problem) &&
           check_range(value, row, "it", *number, problem);
}

static bool read_real(json_t *value, const tutti_parameter_t *row, double *number,
                      problem_t *problem)
{
    return expect_number(value, "a number", problem) &&
           parsed(value, tutti_parse_real(value->text, strlen(value->text), number), problem) &&
           check_range(value, row, "it", *number, problem);
}

static bool read_bool(const json_t *value, bool *flag, problem_t *problem)
{
    if (!expect_literal(value, JSON_BOOL, "true or false", problem))
        return false;
    *flag = *value->text == 't';
    return true;
}

static bool read_time(const json_t *value, const tutti_parameter_t *row, tutti_time_t *time,
                      problem_t *problem)
{
    if (!expect_quantity(value, "a duration such as \"250ms\"", problem))
        return false;
    const char *error = tutti_parse_time(value->text, strlen(value->text), TUTTI_SECOND, time);
    return parsed(value, error, problem) &&
           check_range(value, row, "it", *time == TUTTI_NEVER ? INFINITY : (long double)*time,
                       problem);
}

static bool read_bandwidth(const json_t *value, const tutti_parameter_t *row, double *rate,
                           problem_t *problem)
{
    if (!expect_quantity(value, "a bandwidth such as \"10Mbps\"", problem))
        return false;
    const char *error = tutti_parse_bandwidth(value->text, strlen(value->text), 1, rate);
    return parsed(value, error, problem) && check_range(value, row, "it", *rate, problem);
}

static bool read_distribution(const json_t *value, const tutti_parameter_t *row,
                              tutti_distribution_t *distribution, problem_t *problem)
{
    bool is_delay = row->type == TUTTI_DELAY;
    if (!expect_quantity(value, "a constant or a distribution such as \"uniform(1, 2)\"", problem))
        return false;
    if (!distribution_parse(value->text, is_delay, distribution, problem))
        return parsed(value, problem->text, problem);
    double mean = tutti_distribution_mean(distribution);
    return check_range(value, row, distribution->law == TUTTI_CONSTANT ? "it" : "its mean",
                       is_delay ? round(mean * (double)TUTTI_SECOND) : mean, problem);
}

static bool read_choice(json_t *value, const char *const *choices, int *index, problem_t *problem)
{
    const char *text = value->text;
    if (value->kind != JSON_NUMBER && !value_text(value, &text, problem))
        return false;
    return is_among(text, choices, index) ||
           value_blame_unknown(problem, value, "choice", text, choices, count_names(choices));
}

bool value_text(json_t *value, const char **text, problem_t *problem)
{
    if (value->unquoted)
        value->kind = JSON_TEXT;
    *text = value->text;
    return value->kind == JSON_TEXT || blame_kind(value, "text in double quotes", problem);
}

bool value_read(json_t *value, const tutti_parameter_t *row, void *target, problem_t *problem)
{
    switch (row->type) {
    case TUTTI_INT:
        return read_int(value, row, target, problem);
    case TUTTI_REAL:
        return read_real(value, row, target, problem);
    case TUTTI_BOOL:
        return read_bool(value, target, problem);
    case TUTTI_TIME:
        return read_time(value, row, target, problem);
    case TUTTI_BANDWIDTH:
        return read_bandwidth(value, row, target, problem);
    case TUTTI_CHOICE:
        return read_choice(value, row->choices, target, problem);
    case TUTTI_DISTRIBUTION:
    case TUTTI_DELAY:
        return read_distribution(value, row, target, problem);
    default:
        assert(row->type == TUTTI_TEXT);
        return value_text(value, target, problem);
    }
}

bool value_option(const json_t *object, const tutti_parameter_t *row, void *target,
                  problem_t *problem)
{
    json_t *value = json_member(object, row->name);
    return !value || value_read(value, row, target, problem);
}

bool value_expect(const json_t *value, json_kind_t kind, problem_t *problem)
{
    return value->kind == kind ||
           blame_kind(value, kind == JSON_OBJECT ? "an object, in { }" : "a list, in [ ]", problem);
}

bool value_check_length(const json_t *value, const tutti_parameter_t *row, problem_t *problem)
{
    return check_range(value, row, "its length", value->count, problem);
}

bool value_check_keys(const json_t *value, const char *const *keys, problem_t *problem)
{
    if (!value_expect(value, JSON_OBJECT, problem))
        return false;
    int index;
    for (const json_t *member = value->first; member; member = member->next)
        if (!is_among(member->key, keys, &index))
            return value_blame_unknown(problem, member, "key", member->key, keys,
                                       count_names(keys));
    return true;
}

json_t *value_require(const json_t *object, const char *key, const char *help, problem_t *problem)
{
    json_t *member = json_member(object, key);
    if (!member && help)
        json_blame(problem, object, "\"%s\" is missing; add it (%s)", key, help);
    else if (!member)
        json_blame(problem, object, "\"%s\" is missing; add it", key);
    return member;
}

bool value_blame_unknown(problem_t *problem, const json_t *value, const char *noun,
                         const char *wrong, const char *const *names, size_t count)
{
    tutti_suggestion_t suggestion = {.wrong = wrong};
    for (size_t i = 0; i < count; i++)
        tutti_suggest(&suggestion, names[i]);
    json_shown_t shown = json_quote(wrong);
    if (suggestion.best)
        return json_blame(problem, value, "unknown %s %s; did you mean \"%s\"?", noun, shown.text,
                          suggestion.best);
    tutti_buffer_t remedy = {0};
    tutti_buffer_add_text(&remedy, count == 0 ? "remove it, since none is taken here" : "use ");
    for (size_t i = 0; i < count && i < MAX_NAMES_LISTED; i++) {
        const char *joint = i + 1 == count ? " or " : ", ";
        tutti_buffer_printf(&remedy, "%s%s", i == 0 ? "" : joint, names[i]);
    }
    json_blame(problem, value, "unknown %s %s; %s%s", noun, shown.text, tutti_buffer_text(&remedy),
               count > MAX_NAMES_LISTED ? ", ..." : "");
    tutti_buffer_free(&remedy);
    return false;
}

bool value_check_name(const json_t *value, const char *noun, const char *name, problem_t *problem)
{
    return scenario_name_is_safe(name) ||
           json_blame(problem, value, "%s cannot name a %s; use " SAFE_NAME_RULE,
                      json_quote(name).text, noun);
}
