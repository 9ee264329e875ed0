// cJSON reads the grammar and the strings; the scan's tokens add the lines and the numbers' text.
// Each of its parses writes a global, so no two threads may parse at once.
#include "scenario/json.h"
#include "scenario/json_scan.h"

#include <cJSON.h>
#include <stdlib.h>
#include <string.h>

typedef struct builder {
    tutti_arena_t *arena;
    const scan_t *scan;
    const token_t *next;
    const char *file;
} builder_t;

// The token of the next key or value. They come in the order in which cJSON's tree is walked.
static token_t next_token(builder_t *builder)
{
    while (strchr(",:]}", builder->scan->text[builder->next->offset]))
        builder->next++;
    return *builder->next++;
}

static json_kind_t kind_of(char first)
{
    switch (first) {
    case '{':
        return JSON_OBJECT;
    case '[':
        return JSON_ARRAY;
    case '"':
        return JSON_TEXT;
    case 't':
    case 'f':
        return JSON_BOOL;
    case 'n':
        return JSON_NULL;
    default:
        return JSON_NUMBER;
    }
}

static json_t *build(builder_t *builder, const cJSON *item)
{
    tutti_arena_t *arena = builder->arena;
    token_t first = next_token(builder);
    token_t token = item->string ? next_token(builder) : first;
    const char *written = builder->scan->text + token.offset;
    json_t *value = json_create(arena, kind_of(*written), (place_t){builder->file, first.line});
    if (value->kind == JSON_TEXT)
        value->text = tutti_arena_strdup(arena, item->valuestring);
    else if (value->kind != JSON_OBJECT && value->kind != JSON_ARRAY)
        value->text = memcpy(tutti_arena_calloc(arena, token.length + 1, 1), written, token.length);
    for (const cJSON *child = item->child; child; child = child->next)
        json_append(value, tutti_arena_strdup(arena, child->string), build(builder, child));
    return value;
}

static bool check_own_keys(const json_t *object, problem_t *problem)
{
    json_t **members = json_sorted(object);
    bool unique = true;
    for (size_t i = 1; unique && i < object->count; i++) {
        const json_t *earlier = members[i - 1];
        if (strcmp(earlier->key, members[i]->key) != 0)
            continue;
        unique = earlier->line == members[i]->line
                     ? json_blame(problem, members[i], "this key appears twice; keep one")
                     : json_blame(problem, members[i], "this key is also on line %u; keep one",
                                  earlier->line);
    }
    free(members);
    return unique;
}

static bool check_keys_are_unique(const json_t *value, problem_t *problem)
{
    if (value->kind == JSON_OBJECT && !check_own_keys(value, problem))
        return false;
    for (const json_t *child = value->first; child; child = child->next)
        if (!check_keys_are_unique(child, problem))
            return false;
    return true;
}

// cJSON gives only the offset at which it stopped. The tokens around it tell the cause.
static bool explain_syntax(const scan_t *scan, size_t offset, const char *file, problem_t *problem)
{
    const token_t *tokens = scan->tokens.items;
    size_t at = 0;
    while (at + 1 < scan->tokens.count && tokens[at + 1].offset <= offset)
        at++;
    const char *here = scan->text + tokens[at].offset;
    const char *before = at > 0 ? scan->text + tokens[at - 1].offset : ",";
    place_t place = {file, tokens[at].line};
    if (*here == '"' && offset > tokens[at].offset && scan->text[offset] == '\\')
        return problem_at(problem, place, "a \\u escape is half of a pair; write the character");
    char *word = tutti_strndup(here, tokens[at].length);
    json_shown_t shown = json_show(&(json_t){.kind = JSON_NUMBER, .text = word});
    free(word);
    if (!strchr("{[,:", *before) && !strchr(",:]}", *here))
        return problem_at(problem, place, "a comma or colon is missing before %s; add it",
                          shown.text);
    return problem_at(problem, place,
                      "%s is out of place; an object holds \"key\": value pairs and a list holds "
                      "values, with commas between",
                      shown.text);
}

static bool parse_scanned(tutti_arena_t *arena, const scan_t *scan, const char *file, json_t **root,
                          problem_t *problem)
{
    const char *stop = scan->plain;
    cJSON *parsed = cJSON_ParseWithOpts(scan->plain, &stop, true);
    if (!parsed)
        return explain_syntax(scan, (size_t)(stop - scan->plain), file, problem);
    *root = build(&(builder_t){arena, scan, scan->tokens.items, file}, parsed);
    cJSON_Delete(parsed);
    return check_keys_are_unique(*root, problem);
}

static bool parse_within(scan_limits_t limits, tutti_arena_t *arena, const char *text,
                         place_t origin, json_t **root, problem_t *problem)
{
    scan_t scan;
    bool parsed = scan_json(&scan, text, origin, limits, problem) &&
                  parse_scanned(arena, &scan, origin.file, root, problem);
    scan_free(&scan);
    return parsed;
}

bool json_parse(tutti_arena_t *arena, const char *text, place_t origin, json_t **root,
                problem_t *problem)
{
    return parse_within(SCENARIO_LIMITS, arena, text, origin, root, problem);
}

bool json_parse_own(tutti_arena_t *arena, const char *text, place_t origin, json_t **root,
                    problem_t *problem)
{
    return parse_within((scan_limits_t){JSON_MAX_DEPTH, SIZE_MAX}, arena, text, origin, root,
                        problem);
}

bool json_parse_loosely(tutti_arena_t *arena, const char *text, place_t origin, json_t **root,
                        problem_t *problem)
{
    char first = text[strspn(text, " \t\r\n")];
    if (first == '{' || first == '[' || first == '"')
        return json_parse(arena, text, origin, root, problem);
    json_kind_t kind = scan_is_literal(text, strlen(text)) ? kind_of(first) : JSON_TEXT;
    *root = json_create(arena, kind, origin);
    (*root)->text = tutti_arena_strdup(arena, text);
    (*root)->unquoted = true;
    return true;
}
