#include "partition/calibration.h"

#include "base/file.h"
#include "scenario/value.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <tutti/kit/text.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, MOST_FILE_BYTES = 1 << 20 };

static const costs_t built_in[MEDIUM_COUNT] = {
    [MEDIUM_THREADS] = {.event = 6e-8, .remote = 3.6e-8, .sync = 3e-7},
    [MEDIUM_PROCESSES] = {.event = 6e-8, .remote = 1.9e-7, .sync = 1.2e-5},
};

const char *medium_name(medium_t medium)
{
    return medium == MEDIUM_THREADS ? "threads" : "processes";
}

static const char *find_path(tutti_arena_t *arena)
{
    static const struct {
        const char *variable, *rest;
    } places[] = {{"TUTTI_COSTS", ""},
                  {"XDG_CONFIG_HOME", "/tutti/costs.json"},
                  {"HOME", "/.config/tutti/costs.json"}};
    for (size_t i = 0; i < TUTTI_COUNT(places); i++) {
        const char *start = getenv(places[i].variable);
        if (!start || !*start)
            continue;
        char *path = tutti_format("%s%s", start, places[i].rest);
        const char *kept = tutti_arena_strdup(arena, path);
        free(path);
        return kept;
    }
    return NULL;
}

static bool read_seconds(const json_t *object, const char *key, double *seconds, problem_t *problem)
{
    const tutti_parameter_t row = {key, TUTTI_REAL, .range = "[0, inf)"};
    json_t *value = value_require(object, key, "it is a cost in seconds", problem);
    return value && value_read(value, &row, seconds, problem);
}

static bool read_medium(const json_t *root, medium_t medium, costs_t *costs, problem_t *problem)
{
    static const char *const keys[] = {"event", "remote", "sync", NULL};
    const json_t *object = value_require(root, medium_name(medium), "it holds costs", problem);
    return object && value_check_keys(object, keys, problem) &&
           read_seconds(object, "event", &costs->event, problem) &&
           read_seconds(object, "remote", &costs->remote, problem) &&
           read_seconds(object, "sync", &costs->sync, problem);
}

static bool read_plugins(const json_t *plugins, calibration_t *calibration, problem_t *problem)
{
    static const char *const keys[] = {"event", NULL};
    if (!value_expect(plugins, JSON_OBJECT, problem))
        return false;
    for (const json_t *plugin = plugins->first; plugin; plugin = plugin->next) {
        double event = 0;
        if (!value_check_keys(plugin, keys, problem) ||
            !read_seconds(plugin, "event", &event, problem))
            return false;
        calibration_set_plugin(calibration, plugin->key, event);
    }
    return true;
}

static bool read_tree(const json_t *root, calibration_t *calibration, problem_t *problem)
{
    static const char *const keys[] = {"version", "threads", "processes", "plugins", NULL};
    static const tutti_parameter_t version_row = {"version", TUTTI_INT};
    int64_t version = FORMAT_VERSION;
    if (!value_expect(root, JSON_OBJECT, problem) ||
        !value_option(root, &version_row, &version, problem))
        return false;
    if (version < 1 || version > FORMAT_VERSION)
        return json_blame(problem, json_member(root, "version"),
                          "unknown version; this Tutti reads 1 to %d", FORMAT_VERSION);
    const json_t *plugins = json_member(root, "plugins");
    costs_t *costs = calibration->of_medium;
    return value_check_keys(root, keys, problem) &&
           read_medium(root, MEDIUM_THREADS, &costs[MEDIUM_THREADS], problem) &&
           read_medium(root, MEDIUM_PROCESSES, &costs[MEDIUM_PROCESSES], problem) &&
           (!plugins || read_plugins(plugins, calibration, problem));
}

static bool read_bytes(tutti_buffer_t *bytes, calibration_t *calibration, problem_t *problem)
{
    tutti_buffer_t text = {0};
    uint32_t line = 0;
    const char *fault = tutti_text_decode(bytes->data, bytes->size, NULL, &text, &line);
    json_t *root = NULL;
    bool read = fault ? problem_at(problem, (place_t){calibration->path, line}, "%s", fault)
                      : json_parse(&calibration->arena, tutti_buffer_text(&text),
                                   (place_t){calibration->path, 1}, &root, problem) &&
                            read_tree(root, calibration, problem);
    tutti_buffer_free(&text);
    return read;
}

bool calibration_load(calibration_t *calibration, problem_t *problem)
{
    *calibration = (calibration_t){0};
    calibration->path = find_path(&calibration->arena);
    bool exists = calibration->path && access(calibration->path, F_OK) == 0;
    tutti_buffer_t bytes = {0};
    calibration->is_stored = exists &&
                             file_read(calibration->path, MOST_FILE_BYTES, &bytes, problem) &&
                             read_bytes(&bytes, calibration, problem);
    tutti_buffer_free(&bytes);
    if (!calibration->is_stored) {
        memcpy(calibration->of_medium, built_in, sizeof built_in);
        calibration->of_plugin.count = 0;
    }
    return calibration->is_stored || !exists ||
           problem_set(problem, STATUS_BAD_INPUT,
                       "%s (or remove this file of costs, and run `tutti calibrate`)",
                       problem->text);
}

void costs_write(costs_t costs, const char *key, json_writer_t *writer)
{
    json_open_object(writer, key);
    json_write_real(writer, "event", costs.event);
    json_write_real(writer, "remote", costs.remote);
    json_write_real(writer, "sync", costs.sync);
    json_close_object(writer);
}

void calibration_write(const calibration_t *calibration, json_writer_t *writer)
{
    json_open_object(writer, NULL);
    json_write_int(writer, "version", FORMAT_VERSION);
    for (int medium = 0; medium < MEDIUM_COUNT; medium++)
        costs_write(calibration->of_medium[medium], medium_name(medium), writer);
    json_open_object(writer, "plugins");
    for (size_t i = 0; i < calibration->of_plugin.count; i++) {
        json_open_object(writer, calibration->of_plugin.items[i].plugin);
        json_write_real(writer, "event", calibration->of_plugin.items[i].event);
        json_close_object(writer);
    }
    json_close_object(writer);
    json_close_object(writer);
}

// A failure shows when the file is written.
static void make_folders_above(const char *path)
{
    char *folder = tutti_strdup(path);
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(folder, 0777);
        *slash = '/';
    }
    free(folder);
}

bool calibration_save(const calibration_t *calibration, problem_t *problem)
{
    tutti_buffer_t text = {0};
    calibration_write(calibration, &(json_writer_t){.text = &text, .indent = 2});
    tutti_buffer_add_text(&text, "\n");
    make_folders_above(calibration->path);
    bool saved =
        file_replace(calibration->path, (tutti_bytes_t){text.data, text.size}, true, problem);
    tutti_buffer_free(&text);
    return saved;
}

void calibration_free(calibration_t *calibration)
{
    free(calibration->of_plugin.items);
    tutti_arena_free(&calibration->arena);
}

static plugin_cost_t *find_plugin(const calibration_t *calibration, const char *plugin)
{
    for (size_t i = 0; plugin && i < calibration->of_plugin.count; i++) {
        if (strcmp(calibration->of_plugin.items[i].plugin, plugin) == 0)
            return &calibration->of_plugin.items[i];
    }
    return NULL;
}

costs_t calibration_costs(const calibration_t *calibration, medium_t medium, const char *plugin)
{
    costs_t costs = calibration->of_medium[medium];
    const plugin_cost_t *own = find_plugin(calibration, plugin);
    if (own)
        costs.event = own->event;
    return costs;
}

void calibration_set_plugin(calibration_t *calibration, const char *plugin, double event)
{
    plugin_cost_t *cost = find_plugin(calibration, plugin);
    if (!cost)
        cost = TUTTI_APPEND(&calibration->of_plugin);
    *cost = (plugin_cost_t){tutti_arena_strdup(&calibration->arena, plugin), event};
}
