#include "scenario/path.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

enum { MAX_PLAIN_KEY_BYTES = 80, MAX_STEPS = 32 };

typedef struct step {
    const char *key;
    size_t length;
    bool is_index;  // written as [N], or as [] for a new last item
    bool is_quoted; // written as ["KEY"]
} step_t;

static bool is_plain(const char *key)
{
    size_t length = 0;
    while ((unsigned char)key[length] > ' ' && !strchr(".[]=\"\x7f", key[length]))
        length++;
    return length > 0 && length <= MAX_PLAIN_KEY_BYTES && key[length] == '\0';
}

void path_of(const json_t *value, tutti_buffer_t *path)
{
    if (!value->parent)
        return;
    path_of(value->parent, path);
    if (!value->key)
        tutti_buffer_printf(path, "[%u]", value->index);
    else if (!is_plain(value->key))
        tutti_buffer_printf(path, "[%s]", json_quote(value->key).text);
    else
        tutti_buffer_printf(path, "%s%s", value->parent->parent ? "." : "", value->key);
}

// Returns what follows the step, or NULL if there is no step at `text`.
static const char *read_step(const char *text, step_t *step)
{
    if (strncmp(text, "[\"", 2) == 0) {
        const char *close = strstr(text + 2, "\"]");
        *step = (step_t){text + 2, close ? (size_t)(close - text - 2) : 0, .is_quoted = true};
        return close ? close + 2 : NULL;
    }
    if (*text == '[') {
        *step = (step_t){text + 1, strspn(text + 1, "0123456789"), .is_index = true};
        return step->key[step->length] == ']' ? text + step->length + 2 : NULL;
    }
    text += *text == '.';
    *step = (step_t){text, strcspn(text, ".[=")};
    return step->length > 0 ? text + step->length : NULL;
}

static uint64_t index_of(step_t step)
{
    uint64_t index;
    return tutti_parse_unsigned(step.key, step.length, &index) ? UINT64_MAX : index;
}

static json_t *child_at(const json_t *parent, step_t step)
{
    uint64_t index = parent->kind == JSON_ARRAY ? index_of(step) : UINT64_MAX;
    for (json_t *child = parent->first; child; child = child->next) {
        bool named = child->key && !step.is_index &&
                     strncmp(child->key, step.key, step.length) == 0 &&
                     child->key[step.length] == '\0';
        if (named || child->index == index)
            return child;
    }
    return NULL;
}

json_t *path_step(const json_t *start, const char *path, const char **rest)
{
    step_t step;
    *rest = read_step(path, &step);
    return *rest ? child_at(start, step) : NULL;
}

const json_t *path_follow(const json_t *start, const char *path, const char **rest)
{
    const char *after;
    const json_t *child = path_step(start, path, &after);
    if (child && !child->defaulted && child->kind != JSON_NULL)
        return path_follow(child, after, rest);
    *rest = path;
    return start;
}

// Returns the step's value, which is null if it is new; or NULL.
static json_t *descend(tutti_arena_t *arena, json_t *parent, step_t step, place_t origin,
                       problem_t *problem)
{
    bool starts_list = step.is_index || (!step.is_quoted && index_of(step) == 0);
    if (parent->kind == JSON_NULL)
        json_replace(parent, json_create(arena, starts_list ? JSON_ARRAY : JSON_OBJECT, origin));
    json_t *child = child_at(parent, step);
    if (child)
        return child;
    char *key = memcpy(tutti_arena_calloc(arena, step.length + 1, 1), step.key, step.length);
    bool is_array = parent->kind == JSON_ARRAY;
    bool appends = (step.is_index && step.length == 0) || index_of(step) == parent->count;
    if (is_array ? appends : parent->kind == JSON_OBJECT && !step.is_index) {
        child = json_create(arena, JSON_NULL, origin);
        json_append(parent, is_array ? NULL : key, child);
        return child;
    }
    origin.path = json_place(arena, parent).path;
    if (is_array)
        problem_at(problem, origin, "the list has no item %s; count from 0, or write [] to add one",
                   key);
    else
        problem_at(problem, origin, "%s has no %s %s; check the path", json_show(parent).text,
                   step.is_index ? "item" : "key", key);
    return NULL;
}

bool path_apply_setting(tutti_arena_t *arena, json_t *root, const char *setting, problem_t *problem)
{
    char *label = tutti_format("--set %s", setting);
    place_t origin = {.file = tutti_arena_strdup(arena, label)};
    free(label);
    if (!tutti_text_is_utf8(setting, strlen(setting)))
        return problem_at(problem, origin, "this is not UTF-8; check the terminal's encoding");
    json_t *target = root;
    const char *at = setting;
    for (int steps = 0; steps == 0 || *at != '='; steps++) {
        step_t step;
        at = steps < MAX_STEPS ? read_step(at, &step) : NULL;
        if (!at || *at == '\0')
            return problem_at(problem, origin,
                              "this is not PATH=VALUE; write one such as connections[0].delay=5ms");
        target = descend(arena, target, step, origin, problem);
        if (!target)
            return false;
    }
    json_t *value;
    if (!json_parse_loosely(arena, at + 1, origin, &value, problem))
        return false;
    // A key that was not there stays as null, so that a misspelt one is still refused.
    if (value->kind == JSON_NULL && target->kind != JSON_NULL)
        json_remove(target);
    else
        json_replace(target, value);
    return true;
}
