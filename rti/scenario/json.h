// A JSON tree that keeps each number's own text and knows where each value was written.
#ifndef RTI_SCENARIO_JSON_H
#define RTI_SCENARIO_JSON_H

#include "base/json_writer.h"
#include "base/problem.h"

#include <tutti/kit/memory.h>

typedef enum json_kind {
    JSON_NULL,
    JSON_BOOL,
    JSON_NUMBER,
    JSON_TEXT,
    JSON_ARRAY,
    JSON_OBJECT,
} json_kind_t;

typedef struct json {
    json_kind_t kind;
    bool unquoted;      // typed where quotes are optional, so that 12 or true may also be text
    bool defaulted;     // filled in, not written by the user
    _Atomic bool tacit; // a default that json_write_tree leaves out
    const char *key;    // within an object
    const char *text;   // of a scalar: a string's contents, or the literal as written
    const char *file;
    uint32_t line;
    uint32_t index, count; // among its parent's children; of its own children
    struct json *parent, *first, *last, *next;
} json_t;

// Reads UTF-8 text, with comments and trailing commas if wanted. The arena owns the tree. Lines
// count from the origin's line, and are not counted if that is 0.
bool json_parse(tutti_arena_t *arena, const char *text, place_t origin, json_t **root,
                problem_t *problem);
// As json_parse, for what Tutti wrote. That may hold a whole scenario, so the limits are wider.
bool json_parse_own(tutti_arena_t *arena, const char *text, place_t origin, json_t **root,
                    problem_t *problem);
// As json_parse, but what is neither bracketed, quoted nor a JSON literal is text.
bool json_parse_loosely(tutti_arena_t *arena, const char *text, place_t origin, json_t **root,
                        problem_t *problem);

json_t *json_create(tutti_arena_t *arena, json_kind_t kind, place_t origin);
// `key` is borrowed, and is NULL in an array.
void json_append(json_t *parent, const char *key, json_t *child);
// Takes a child out of its parent.
void json_remove(json_t *child);
// Gives `value`'s contents to `target`, which keeps its place in the tree.
void json_replace(json_t *target, const json_t *value);

// NULL if the key is absent.
json_t *json_find(const json_t *object, const char *key);
// As json_find, but a null counts as absent.
json_t *json_member(const json_t *object, const char *key);
// An object's members in the byte order of their keys. The caller frees the array.
json_t **json_sorted(const json_t *object);

void json_write_tree(json_writer_t *writer, const char *key, const json_t *value);

// Short, and safe to print: a scalar as JSON, or "a list" or "an object".
typedef struct json_shown {
    char text[96];
} json_shown_t;

json_shown_t json_show(const json_t *value);
json_shown_t json_quote(const char *text);

// The arena owns the path.
place_t json_place(tutti_arena_t *arena, const json_t *value);
// As problem_at.
__attribute__((format(printf, 3, 4))) bool json_blame(problem_t *problem, const json_t *value,
                                                      const char *format, ...);

#endif
