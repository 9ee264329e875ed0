#include "scenario/config.h"

#include "scenario/bind.h"
#include "scenario/path.h"
#include "scenario/value.h"

#include <stdlib.h>

static bool check_keys(const json_t *object, const tutti_parameter_t *rows, problem_t *problem)
{
    TUTTI_ARRAY(const char *) keys = {0};
    for (const tutti_parameter_t *row = rows; row && row->name; row++)
        *TUTTI_APPEND(&keys) = row->name;
    *TUTTI_APPEND(&keys) = NULL;
    bool known = value_check_keys(object, keys.items, problem);
    free(keys.items);
    return known;
}

static bool bind_member(source_t *source, json_t *object, const tutti_parameter_t *row, char *base,
                        problem_t *problem)
{
    json_t *value = json_member(object, row->name);
    if (!value && row->fallback)
        value = source_add_default(source, object, row->name, row->fallback, problem);
    else if (!value && (row->flags & TUTTI_OPTIONAL))
        return true;
    else if (!value && row->type == TUTTI_GROUP)
        value = source_add_default(source, object, row->name, "{}", problem);
    else if (!value)
        value = value_require(object, row->name, row->help, problem);
    return value && bind_value(source, value, row, base + row->offset, problem);
}

static bool bind_group(source_t *source, json_t *object, const tutti_parameter_t *rows, char *base,
                       problem_t *problem)
{
    if (!check_keys(object, rows, problem))
        return false;
    for (const tutti_parameter_t *row = rows; row && row->name; row++)
        if (!bind_member(source, object, row, base, problem))
            return false;
    return true;
}

static bool bind_list(source_t *source, const json_t *array, const tutti_parameter_t *item,
                      tutti_list_t *list, problem_t *problem)
{
    char *items = tutti_arena_calloc(&source->arena, array->count, item->size);
    *list = (tutti_list_t){.items = items, .count = array->count};
    for (json_t *value = array->first; value; value = value->next)
        if (!bind_value(source, value, item, items + (size_t)value->index * item->size, problem))
            return false;
    return true;
}

static bool bind_map(source_t *source, const json_t *object, const tutti_parameter_t *item,
                     tutti_list_t *map, problem_t *problem)
{
    char *items = tutti_arena_calloc(&source->arena, object->count, item->size);
    const char **keys = tutti_arena_calloc(&source->arena, object->count, sizeof *keys);
    *map = (tutti_list_t){.items = items, .count = object->count, .keys = keys};
    json_t **members = json_sorted(object);
    bool bound = true;
    for (size_t i = 0; bound && i < object->count; i++) {
        keys[i] = members[i]->key;
        bound = bind_value(source, members[i], item, items + i * item->size, problem);
    }
    free(members);
    return bound;
}

bool bind_value(source_t *source, json_t *value, const tutti_parameter_t *row, void *target,
                problem_t *problem)
{
    switch (row->type) {
    case TUTTI_FILE:
        return source_input(source, value, target, problem);
    case TUTTI_GROUP:
        return bind_group(source, value, row->members, target, problem);
    case TUTTI_LIST:
        return value_expect(value, JSON_ARRAY, problem) &&
               value_check_length(value, row, problem) &&
               bind_list(source, value, row->members, target, problem);
    case TUTTI_MAP:
        return value_expect(value, JSON_OBJECT, problem) &&
               value_check_length(value, row, problem) &&
               bind_map(source, value, row->members, target, problem);
    default:
        return value_read(value, row, target, problem);
    }
}

bool config_bind(scenario_t *scenario, uint32_t federate, const tutti_parameter_t *parameters,
                 size_t config_size, const void **config, problem_t *problem)
{
    source_t *source = scenario->source;
    tutti_parameter_t row = {.name = "config", .type = TUTTI_GROUP, .members = parameters};
    char *filled = tutti_arena_calloc(&source->arena, 1, config_size);
    *config = filled;
    return bind_member(source, source->federates[federate], &row, filled, problem);
}

bool config_given(const scenario_t *scenario, uint32_t federate, const char *parameter)
{
    const json_t *config = json_member(scenario->source->federates[federate], "config");
    if (!config)
        return false;
    const char *rest;
    const json_t *nearest = path_follow(config, parameter, &rest);
    if (*rest == '\0')
        return nearest != config;
    // Written out, this default would count as given, and the resolved scenario would be another.
    json_t *filled = path_step(nearest, rest, &rest);
    if (filled && filled->defaulted)
        filled->tacit = true;
    return false;
}

bool config_reject(const scenario_t *scenario, uint32_t federate, const char *parameter,
                   const char *text, problem_t *problem)
{
    const json_t *spec = scenario->source->federates[federate];
    const json_t *config = json_member(spec, "config");
    const char *rest;
    const json_t *nearest = config ? path_follow(config, parameter, &rest) : spec;
    char *path =
        tutti_format("federates.%s.config%s%s", spec->key, *parameter ? "." : "", parameter);
    problem_at(problem, (place_t){nearest->file, nearest->line, path}, "%s", text);
    free(path);
    return false;
}
