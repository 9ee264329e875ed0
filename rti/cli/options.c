#include "cli/options.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

typedef struct parser {
    option_rows_t rows;
    bool *given; // one a row
    char *const *next;
    char *arguments;
    tutti_arena_t *arena;
    problem_t *problem;
} parser_t;

void options_flatten(const option_t *table, option_rows_t *rows)
{
    for (const option_t *option = table; option && option->name; option++) {
        if (option->type != OPTION_GROUP) {
            *TUTTI_APPEND(rows) = *option;
            continue;
        }
        size_t first = rows->count;
        options_flatten(option->members, rows);
        for (size_t i = first; i < rows->count; i++)
            rows->items[i].offset += option->offset;
    }
}

static bool refuse(const parser_t *parser, const option_t *option, const char *text,
                   const char *reason)
{
    bool operand = option->flags & OPTION_OPERAND;
    return problem_set(parser->problem, STATUS_BAD_INPUT, "%s%s \"%s\": %s", operand ? "" : "--",
                       operand ? option->value : option->name, text, reason);
}

static bool store(const parser_t *parser, const option_t *option, const void *value, size_t size)
{
    assert(option->size == size);
    memcpy(parser->arguments + option->offset, value, size);
    return true;
}

// A shell completes a folder with a slash, which would show twice in the paths within it.
static const char *trim_folder(const parser_t *parser, const char *path)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return memcpy(tutti_arena_calloc(parser->arena, length + 1, 1), path, length);
}

static bool store_text(const parser_t *parser, const option_t *option, const char *text)
{
    if (!*text)
        return refuse(parser, option, text, "it is empty; give a value");
    if (option->type == OPTION_FOLDER)
        text = trim_folder(parser, text);
    if (!(option->flags & OPTION_REPEATS))
        return store(parser, option, &text, sizeof text);
    assert(option->size == sizeof(option_list_t));
    option_list_t *list = (void *)(parser->arguments + option->offset);
    *TUTTI_APPEND(list) = text;
    return true;
}

static bool store_number(const parser_t *parser, const option_t *option, const char *text)
{
    uint32_t most = option->most ? option->most : UINT32_MAX;
    uint64_t wide;
    if (tutti_parse_unsigned(text, strlen(text), &wide) || wide < option->least || wide > most) {
        problem_set(parser->problem, STATUS_BAD_INPUT, "give a whole number from %u to %u",
                    option->least, most);
        return refuse(parser, option, text, parser->problem->text);
    }
    uint32_t number = (uint32_t)wide;
    return store(parser, option, &number, sizeof number);
}

static bool store_time(const parser_t *parser, const option_t *option, const char *text)
{
    tutti_time_t time;
    const char *reason = tutti_parse_time(text, strlen(text), TUTTI_SECOND, &time);
    if (reason)
        return refuse(parser, option, text, reason);
    if (time == 0)
        return refuse(parser, option, text, "it is zero; give a longer time, or \"never\"");
    return store(parser, option, &time, sizeof time);
}

static bool store_choice(const parser_t *parser, const option_t *option, const char *text)
{
    for (int i = 0; option->choices[i]; i++)
        if (strcmp(text, option->choices[i]) == 0)
            return store(parser, option, &i, sizeof i);
    problem_t *problem = parser->problem;
    problem_set(problem, STATUS_BAD_INPUT, "no such choice; use %s", option->choices[0]);
    for (int i = 1; option->choices[i]; i++)
        problem_set(problem, STATUS_BAD_INPUT, "%s%s%s", problem->text,
                    option->choices[i + 1] ? ", " : " or ", option->choices[i]);
    return refuse(parser, option, text, problem->text);
}

static bool store_value(const parser_t *parser, const option_t *option, const char *text)
{
    parser->given[option - parser->rows.items] = true;
    switch (option->type) {
    case OPTION_SWITCH:
        return store(parser, option, &(bool){true}, sizeof(bool));
    case OPTION_NUMBER:
        return store_number(parser, option, text);
    case OPTION_TIME:
        return store_time(parser, option, text);
    case OPTION_CHOICE:
        return store_choice(parser, option, text);
    default:
        return store_text(parser, option, text);
    }
}

static const option_t *find_named(const parser_t *parser, const char *word, size_t length)
{
    size_t dashes = strspn(word, "-");
    char *name = tutti_strndup(word + dashes, length - dashes);
    tutti_suggestion_t suggestion = {.wrong = name};
    const option_t *found = NULL;
    for (size_t i = 0; i < parser->rows.count; i++) {
        const option_t *option = &parser->rows.items[i];
        if (option->flags & OPTION_OPERAND)
            continue;
        if (dashes == 2 && strcmp(name, option->name) == 0)
            found = option;
        if (!(option->flags & OPTION_HIDDEN))
            tutti_suggest(&suggestion, option->name);
    }
    free(name);
    if (!found && suggestion.best)
        problem_set(parser->problem, STATUS_BAD_INPUT, "no option %.*s; did you mean --%s?",
                    (int)length, word, suggestion.best);
    else if (!found)
        problem_set(parser->problem, STATUS_BAD_INPUT, "no option %.*s; --help lists them",
                    (int)length, word);
    return found;
}

// The value that follows an option as a word of its own, or NULL.
static const char *take_value(parser_t *parser, const option_t *option)
{
    const char *word = *parser->next;
    if (option->implied && !(word && *word && word[strspn(word, "0123456789")] == '\0'))
        return option->implied;
    if (!word || strncmp(word, "--", 2) == 0)
        return NULL;
    return *parser->next++;
}

static bool take_named(parser_t *parser, const char *word)
{
    size_t length = strcspn(word, "=");
    const option_t *option = find_named(parser, word, length);
    if (!option)
        return false;
    const char *text = word[length] ? word + length + 1 : NULL;
    if (option->type == OPTION_SWITCH && text)
        return refuse(parser, option, text, "it takes no value; leave that out");
    if (option->type == OPTION_SWITCH)
        return store_value(parser, option, "");
    if (!text)
        text = take_value(parser, option);
    if (!text)
        return problem_set(parser->problem, STATUS_BAD_INPUT, "--%s has no value; write --%s %s",
                           option->name, option->name, option->value);
    return store_value(parser, option, text);
}

static bool take_operand(const parser_t *parser, const char *word)
{
    for (size_t i = 0; i < parser->rows.count; i++) {
        const option_t *option = &parser->rows.items[i];
        if (option->flags & OPTION_OPERAND && (!parser->given[i] || option->flags & OPTION_REPEATS))
            return store_value(parser, option, word);
    }
    return problem_set(parser->problem, STATUS_BAD_INPUT,
                       "\"%s\" is one argument too many; --help shows the usage", word);
}

static bool take_words(parser_t *parser)
{
    bool operands_only = false;
    while (*parser->next) {
        const char *word = *parser->next++;
        bool named =
            !operands_only && word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
        if (named && strcmp(word, "--") == 0)
            operands_only = true;
        else if (!(named ? take_named(parser, word) : take_operand(parser, word)))
            return false;
    }
    return true;
}

static bool fill_missing(const parser_t *parser)
{
    for (size_t i = 0; i < parser->rows.count; i++) {
        const option_t *option = &parser->rows.items[i];
        if (parser->given[i])
            continue;
        if (option->flags & OPTION_REQUIRED) {
            bool operand = option->flags & OPTION_OPERAND;
            return problem_set(parser->problem, STATUS_BAD_INPUT,
                               "%s%s is missing; --help shows the usage", operand ? "" : "--",
                               operand ? option->value : option->name);
        }
        if (option->fallback && !store_value(parser, option, option->fallback))
            return false;
    }
    return true;
}

bool options_parse(const option_t *table, char *const *words, void *arguments, tutti_arena_t *arena,
                   problem_t *problem)
{
    parser_t parser = {.next = words, .arguments = arguments, .arena = arena, .problem = problem};
    options_flatten(table, &parser.rows);
    parser.given = tutti_calloc(parser.rows.count, sizeof *parser.given);
    bool parsed = take_words(&parser) && fill_missing(&parser);
    free(parser.given);
    free(parser.rows.items);
    return parsed;
}

void options_free(const option_t *table, void *arguments)
{
    for (const option_t *option = table; option && option->name; option++) {
        void *member = (char *)arguments + option->offset;
        if (option->type == OPTION_GROUP)
            options_free(option->members, member);
        else if (option->flags & OPTION_REPEATS)
            free(((option_list_t *)member)->items);
    }
}
