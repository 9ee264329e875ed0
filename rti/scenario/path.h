// Paths into a JSON tree, such as connections[0].delay, connections.0.delay or exits["a.b"].
#ifndef RTI_SCENARIO_PATH_H
#define RTI_SCENARIO_PATH_H

#include "scenario/json.h"

// Appends the path from the root.
void path_of(const json_t *value, tutti_buffer_t *path);

// The child that the path's first step names, or NULL.
json_t *path_step(const json_t *start, const char *path, const char **rest);
// The deepest value on the way that the user wrote, or `start`. `rest` is what remains of the path.
const json_t *path_follow(const json_t *start, const char *path, const char **rest);

// Applies "PATH=VALUE". Missing objects are made, the index [] adds an item to a list, and null
// removes what is there.
bool path_apply_setting(tutti_arena_t *arena, json_t *root, const char *setting,
                        problem_t *problem);

#endif
