#include "scenario/json_scan.h"

#include "scenario/json.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define NO_BREAK_SPACE "\xc2\xa0"

typedef struct scanner {
    scan_t *scan;
    const char *at;
    place_t place;
    scan_limits_t limits;
    token_t open[JSON_MAX_DEPTH];
    size_t depth;
    problem_t *problem;
} scanner_t;

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *after_digits(const char *text)
{
    size_t count = strspn(text, DIGITS);
    return count > 0 ? text + count : NULL;
}

// NULL if no number starts here.
static const char *after_number(const char *at)
{
    at += *at == '-';
    at = *at == '0' ? at + 1 : after_digits(at);
    if (at && *at == '.')
        at = after_digits(at + 1);
    if (at && (*at == 'e' || *at == 'E'))
        at = after_digits(at + 1 + (at[1] == '+' || at[1] == '-'));
    return at;
}

bool scan_is_literal(const char *text, size_t length)
{
    static const char *const words[] = {"true", "false", "null"};
    for (size_t i = 0; i < TUTTI_COUNT(words); i++)
        if (length == strlen(words[i]) && starts_with(text, words[i]))
            return true;
    return after_number(text) == text + length;
}

static void skip(scanner_t *scanner, size_t length)
{
    for (const char *end = scanner->at + length; scanner->at < end; scanner->at++)
        scanner->place.line += *scanner->at == '\n' && scanner->place.line > 0;
}

static bool skip_space(scanner_t *scanner)
{
    for (;;) {
        const char *at = scanner->at;
        size_t length = strspn(at, " \t\r\n\f");
        if (starts_with(at, NO_BREAK_SPACE)) {
            length = strlen(NO_BREAK_SPACE);
        } else if (starts_with(at, "//")) {
            length = strcspn(at, "\n");
        } else if (starts_with(at, "/*")) {
            const char *close = strstr(at + 2, "*/");
            if (!close)
                return problem_at(scanner->problem, scanner->place,
                                  "this comment never ends; close it with */");
            length = (size_t)(close + 2 - at);
        }
        if (length == 0)
            return true;
        skip(scanner, length);
    }
}

static token_t take(scanner_t *scanner, size_t length)
{
    scan_t *scan = scanner->scan;
    token_t token = {(uint32_t)(scanner->at - scan->text), (uint32_t)length, scanner->place.line};
    *TUTTI_APPEND(&scan->tokens) = token;
    memcpy(scan->plain + token.offset, scanner->at, length);
    scanner->at += length;
    return token;
}

// Returns NULL, or what is wrong with the escape that follows a backslash.
static const char *check_escape(const char *at)
{
    if (starts_with(at, "u0000"))
        return "text cannot hold \\u0000; remove it";
    if (*at == 'u' ? strspn(at + 1, DIGITS "abcdefABCDEF") >= 4 : *at && strchr("\"\\/bfnrt", *at))
        return NULL;
    return "a backslash starts no escape of JSON here; double it, or use / in a path";
}

static bool scan_string(scanner_t *scanner)
{
    const char *at = scanner->at + 1;
    const char *error = NULL;
    for (; !error && *at != '"'; at++) {
        if (*at == '\0' || *at == '\n')
            error = "a quote is not closed on its line; add the closing \"";
        else if (*at == '\\')
            error = check_escape(++at);
        else if ((unsigned char)*at < ' ' && *at != '\t')
            error = "text holds a control character; remove it";
    }
    if (error)
        return problem_at(scanner->problem, scanner->place, "%s", error);
    take(scanner, (size_t)(at + 1 - scanner->at));
    return true;
}

static const char *remedy_for_word(const char *word)
{
    static const char *const quotes[] = {"'", "`", "\u2018", "\u2019", "\u201c", "\u201d"};
    if (starts_with(word, "```"))
        return "remove the lines of backquotes around the scenario";
    for (size_t i = 0; i < TUTTI_COUNT(quotes); i++)
        if (starts_with(word, quotes[i]))
            return "use straight double quotes";
    if (*word == '#')
        return "start a comment with //";
    if (*word == '=')
        return "put a colon between a key and its value";
    if (strchr(word, ';'))
        return "put commas between values, not semicolons";
    if (strcmp(word, "NaN") == 0 || strcmp(word + (*word == '-'), "Infinity") == 0)
        return "write a finite number";
    if (strcmp(word, "None") == 0)
        return "write null, or leave the key out";
    if (word[strspn(word, DIGITS "+-.eE")] == '\0')
        return "write a number like 12, 0.5 or 1e-3";
    if (strcmp(word, "True") == 0 || strcmp(word, "False") == 0)
        return "write true and false in lower case";
    return "put keys, text and numbers with units in double quotes";
}

static bool is_key_due(const scanner_t *scanner)
{
    const scan_t *scan = scanner->scan;
    return scanner->depth > 0 && scan->text[scanner->open[scanner->depth - 1].offset] == '{' &&
           strchr("{,", scan->text[scan->tokens.items[scan->tokens.count - 1].offset]);
}

static bool scan_word(scanner_t *scanner)
{
    const char *at = scanner->at;
    size_t length = 1;
    while (!strchr(" \t\r\n\f{}[],:\"/", at[length]) && !starts_with(at + length, NO_BREAK_SPACE))
        length++;
    if (!scan_is_literal(at, length)) {
        char *word = tutti_strndup(at, length);
        problem_at(scanner->problem, scanner->place, "%s is not JSON; %s", json_quote(word).text,
                   remedy_for_word(word));
        free(word);
        return false;
    }
    if (is_key_due(scanner))
        return problem_at(scanner->problem, scanner->place,
                          "%.*s stands where a key is due; put it in double quotes", (int)length,
                          at);
    char *plain = scanner->scan->plain + take(scanner, length).offset;
    if (after_number(at)) {
        memset(plain, ' ', length);
        *plain = '0';
    }
    return true;
}

static bool scan_open(scanner_t *scanner)
{
    if (scanner->depth == scanner->limits.depth)
        return problem_at(scanner->problem, scanner->place,
                          "brackets nest more than %zu deep; close some", scanner->limits.depth);
    scanner->open[scanner->depth++] = take(scanner, 1);
    return true;
}

static void drop_trailing_comma(scan_t *scan)
{
    const token_t *last = &scan->tokens.items[scan->tokens.count - 1];
    if (scan->text[last->offset] == ',' && !strchr("{[,:", scan->text[last[-1].offset])) {
        scan->plain[last->offset] = ' ';
        scan->tokens.count--;
    }
}

static bool scan_close(scanner_t *scanner)
{
    if (scanner->depth == 0)
        return problem_at(scanner->problem, scanner->place, "this %c closes nothing; remove it",
                          *scanner->at);
    token_t open = scanner->open[--scanner->depth];
    char wanted = scanner->scan->text[open.offset] == '{' ? '}' : ']';
    if (*scanner->at != wanted)
        return problem_at(scanner->problem, scanner->place,
                          "found %c where %c is due; check the brackets before it", *scanner->at,
                          wanted);
    drop_trailing_comma(scanner->scan);
    take(scanner, 1);
    return true;
}

static bool scan_token(scanner_t *scanner)
{
    size_t count = scanner->scan->tokens.count;
    if (count > 0 && scanner->depth == 0)
        return problem_at(scanner->problem, scanner->place,
                          "more text follows the end of the JSON; remove it, or look for a closing "
                          "bracket too many");
    if (count == scanner->limits.tokens)
        return problem_at(scanner->problem, scanner->place,
                          "there are more than %zu words and marks; move bulk data to input files",
                          scanner->limits.tokens);
    if (is_key_due(scanner) && strchr("{[,:", *scanner->at))
        return problem_at(scanner->problem, scanner->place,
                          "%c is out of place; a key in double quotes is due here", *scanner->at);
    switch (*scanner->at) {
    case '{':
    case '[':
        return scan_open(scanner);
    case '}':
    case ']':
        return scan_close(scanner);
    case ',':
    case ':':
        take(scanner, 1);
        return true;
    case '"':
        return scan_string(scanner);
    default:
        return scan_word(scanner);
    }
}

static bool check_end(scanner_t *scanner)
{
    if (scanner->scan->tokens.count == 0)
        return problem_at(scanner->problem, (place_t){scanner->place.file},
                          "there is no JSON here; a scenario starts with {");
    if (scanner->depth == 0)
        return true;
    token_t open = scanner->open[scanner->depth - 1];
    return problem_at(scanner->problem, (place_t){scanner->place.file, open.line},
                      "this %c is never closed; add the missing bracket, or see whether the file "
                      "was cut short",
                      scanner->scan->text[open.offset]);
}

static bool scan_tokens(scanner_t *scanner)
{
    while (skip_space(scanner)) {
        if (*scanner->at == '\0')
            return check_end(scanner);
        if (!scan_token(scanner))
            break;
    }
    return false;
}

bool scan_json(scan_t *scan, const char *text, place_t origin, scan_limits_t limits,
               problem_t *problem)
{
    size_t size = strlen(text);
    *scan = (scan_t){.text = text, .plain = memset(tutti_calloc(size + 1, 1), ' ', size)};
    scanner_t scanner = {
        .scan = scan, .at = text, .place = origin, .limits = limits, .problem = problem};
    bool sound = scan_tokens(&scanner);
    scan->fault = sound ? NULL : scanner.at;
    return sound;
}

void scan_free(scan_t *scan)
{
    free(scan->plain);
    free(scan->tokens.items);
}
