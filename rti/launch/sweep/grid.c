#include "launch/sweep/grid.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/number.h>

// The length up to the first `stop` that is outside all quotes and brackets.
static size_t length_until(const char *text, char stop)
{
    int depth = 0;
    bool quoted = false;
    const char *at = text;
    for (; *at && (*at != stop || quoted || depth > 0); at++) {
        if (quoted && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
    }
    return (size_t)(at - text);
}

static bool add_value(axis_t *axis, const char *text, size_t length, problem_t *problem)
{
    size_t known = axis->values.list.count;
    if (length == 0)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--vary %s: a value is empty; give them as A,B,C", axis->path);
    return tutti_names_add(&axis->values, text, length) == known ||
           problem_set(problem, STATUS_BAD_INPUT, "--vary %s: %.*s stands twice; give it once",
                       axis->path, (int)length, text);
}

static bool add_value_or_range(axis_t *axis, const char *text, size_t length, problem_t *problem)
{
    for (; length > 0 && *text == ' '; length--)
        text++;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    const char *dots = memmem(text, length, "..", 2);
    int64_t first = 0;
    int64_t last = 0;
    if (!dots || tutti_parse_int(text, (size_t)(dots - text), &first) ||
        tutti_parse_int(dots + 2, length - (size_t)(dots + 2 - text), &last))
        return add_value(axis, text, length, problem);
    uint64_t span = (uint64_t)last - (uint64_t)first;
    if (last < first || span >= GRID_MOST_RUNS)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--vary %s: %.*s is no range; let it rise, by less than %d", axis->path,
                           (int)length, text, GRID_MOST_RUNS);
    for (uint64_t step = 0; step <= span; step++) {
        tutti_shown_t number = tutti_show_int(first + (int64_t)step);
        if (!add_value(axis, number.text, strlen(number.text), problem))
            return false;
    }
    return true;
}

static bool check_path(const grid_t *grid, const axis_t *axis, problem_t *problem)
{
    if (strcmp(axis->path, "seed") == 0)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--vary seed: a sweep sets the seeds; use --replications and --seed");
    for (const axis_t *other = grid->axes.items; other < axis; other++)
        if (strcmp(other->path, axis->path) == 0)
            return problem_set(problem, STATUS_BAD_INPUT,
                               "--vary %s: it is varied twice; give all its values at once",
                               axis->path);
    return true;
}

static bool read_axis(grid_t *grid, const char *text, problem_t *problem)
{
    const char *list = text + length_until(text, '=');
    if (*list == '\0' || list == text)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "--vary %s: the form is PATH=A,B,C, as in "
                           "federates.card.config.units=1,2,4",
                           text);
    axis_t *axis = TUTTI_APPEND(&grid->axes);
    *axis = (axis_t){.path = tutti_strndup(text, (size_t)(list - text))};
    while (*list) {
        size_t length = length_until(++list, ',');
        if (!add_value_or_range(axis, list, length, problem))
            return false;
        list += length;
    }
    return check_path(grid, axis, problem);
}

bool grid_read(const char *const *varied, size_t count, uint32_t replications, grid_t *grid,
               problem_t *problem)
{
    *grid = (grid_t){.point_count = 1, .replications = replications};
    for (size_t i = 0; i < count && grid_run_count(grid) <= GRID_MOST_RUNS; i++) {
        if (!read_axis(grid, varied[i], problem))
            return false;
        grid->point_count *= grid->axes.items[i].values.list.count;
    }
    return grid_run_count(grid) <= GRID_MOST_RUNS ||
           problem_set(problem, STATUS_BAD_INPUT,
                       "the sweep has over %d runs; vary fewer values, or lower --replications",
                       GRID_MOST_RUNS);
}

void grid_free(grid_t *grid)
{
    for (size_t i = 0; i < grid->axes.count; i++) {
        free(grid->axes.items[i].path);
        tutti_names_free(&grid->axes.items[i].values);
    }
    free(grid->axes.items);
}

size_t grid_run_count(const grid_t *grid)
{
    return grid->point_count * grid->replications;
}

uint64_t grid_seed(const grid_t *grid, size_t run)
{
    return grid->first_seed + run % grid->replications;
}

size_t grid_position(const grid_t *grid, size_t point, size_t axis)
{
    for (size_t later = axis + 1; later < grid->axes.count; later++)
        point /= grid->axes.items[later].values.list.count;
    return point % grid->axes.items[axis].values.list.count;
}

const char *grid_value(const grid_t *grid, size_t point, size_t axis)
{
    return grid->axes.items[axis].values.list.items[grid_position(grid, point, axis)];
}

char *grid_setting(const grid_t *grid, size_t point, size_t axis)
{
    return tutti_format("%s=%s", grid->axes.items[axis].path, grid_value(grid, point, axis));
}

char *grid_run_name(const grid_t *grid, size_t run)
{
    return tutti_format("runs/%zu-%" PRIu64, run / grid->replications + 1, grid_seed(grid, run));
}
