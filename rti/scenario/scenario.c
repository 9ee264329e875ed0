#include "scenario/scenario.h"

#include "scenario/sections.h"
#include "scenario/value.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <tutti/kit/number.h>

enum { FORMAT_VERSION = 1, FEWEST_DEFAULT_ROWS = 200 };

static const char *const scenario_keys[] = {"name",        "seed",    "end",         "sample",
                                            "federates",   "hosts",   "connections", "version",
                                            "plugin_path", "$schema", NULL};

static const tutti_parameter_t version_row = {"version", TUTTI_INT, .range = "[1, inf)"};
static const tutti_parameter_t end_row = {"end", TUTTI_TIME};
static const tutti_parameter_t sample_row = {"sample", TUTTI_TIME, .range = "(0s, never)"};

bool scenario_name_is_safe(const char *name)
{
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");
    return length > 0 && length <= MAX_NAME_BYTES && name[length] == '\0' && *name != '-';
}

// Comes before the check of keys, since a later format may have more of them.
static bool check_version(const json_t *root, problem_t *problem)
{
    int64_t version = FORMAT_VERSION;
    if (!value_option(root, &version_row, &version, problem))
        return false;
    return version <= FORMAT_VERSION ||
           json_blame(problem, json_member(root, "version"),
                      "the scenario is of format %" PRId64 ", and this Tutti reads up to %d; "
                      "use a newer Tutti",
                      version, FORMAT_VERSION);
}

static json_t *member_or_default(source_t *source, const char *key, const char *fallback,
                                 problem_t *problem)
{
    json_t *value = json_member(source->root, key);
    return value ? value : source_add_default(source, source->root, key, fallback, problem);
}

// The file's name without its folder and extension, as JSON.
static void add_default_name(const char *file, tutti_buffer_t *json)
{
    const char *slash = strrchr(file, '/');
    char *name = tutti_strdup(slash ? slash + 1 : file);
    char *dot = strrchr(name, '.');
    if (dot && dot > name)
        *dot = '\0';
    json_write_text(&(json_writer_t){.text = json}, NULL, name);
    free(name);
}

static bool read_name(scenario_t *scenario, problem_t *problem)
{
    tutti_buffer_t fallback = {0};
    add_default_name(scenario->file, &fallback);
    json_t *name =
        member_or_default(scenario->source, "name", tutti_buffer_text(&fallback), problem);
    tutti_buffer_free(&fallback);
    if (!name || !value_text(name, &scenario->name, problem))
        return false;
    return *scenario->name != '\0' ||
           json_blame(problem, name, "the name is empty; write one, or leave the key out");
}

// Text is taken too, for programs that write JSON and keep numbers as doubles.
static bool read_seed(scenario_t *scenario, problem_t *problem)
{
    const json_t *seed = member_or_default(scenario->source, "seed", "1", problem);
    if (!seed)
        return false;
    if (seed->text && !tutti_parse_unsigned(seed->text, strlen(seed->text), &scenario->seed))
        return true;
    return json_blame(problem, seed, "%s is not a seed; write a whole number from 0 to %" PRIu64,
                      json_show(seed).text, UINT64_MAX);
}

// The largest of 1, 2 or 5 times a power of ten that gives enough rows.
static tutti_time_t round_step(tutti_time_t end)
{
    tutti_time_t most = end / FEWEST_DEFAULT_ROWS;
    tutti_time_t power = 1;
    while (power <= most / 10)
        power *= 10;
    if (5 * power <= most)
        return 5 * power;
    return 2 * power <= most ? 2 * power : power;
}

static bool read_times(scenario_t *scenario, problem_t *problem)
{
    source_t *source = scenario->source;
    json_t *end =
        value_require(source->root, "end", "how long to simulate, such as \"100s\"", problem);
    if (!end || !value_read(end, &end_row, &scenario->end, problem))
        return false;
    tutti_shown_t step = tutti_show_time(round_step(scenario->end));
    json_t *sample = member_or_default(source, "sample", step.text, problem);
    if (!sample || !value_read(sample, &sample_row, &scenario->sample, problem))
        return false;
    int64_t rows = scenario->end / scenario->sample;
    return rows <= MAX_ROWS ||
           json_blame(problem, sample,
                      "%s gives %" PRId64 " rows, and a series holds %d; sample less often",
                      json_show(sample).text, rows, MAX_ROWS);
}

// NULL if there is no such folder.
static const char *absolute_folder(tutti_arena_t *arena, const char *path)
{
    struct stat status;
    char *absolute = realpath(path, NULL);
    bool is_folder = absolute && stat(absolute, &status) == 0 && S_ISDIR(status.st_mode);
    const char *kept = is_folder ? tutti_arena_strdup(arena, absolute) : NULL;
    free(absolute);
    return kept;
}

static bool read_folder(source_t *source, json_t *value, const char **folder, problem_t *problem)
{
    const char *text;
    if (!value_text(value, &text, problem))
        return false;
    const char *path = source_locate(source, value);
    *folder = absolute_folder(&source->arena, path);
    return *folder || json_blame(problem, value,
                                 "there is no folder %s; build the plugin, or correct the path",
                                 json_quote(path).text);
}

// "plugin_path" is one folder or a list of them.
static bool read_folders(scenario_t *scenario, problem_t *problem)
{
    source_t *source = scenario->source;
    json_t *value = json_member(source->root, "plugin_path");
    if (!value || !source->on_disk)
        return true;
    size_t count = value->kind == JSON_ARRAY ? value->count : 1;
    const char **folders = tutti_arena_calloc(&source->arena, count, sizeof *folders);
    scenario->plugin_folders = folders;
    scenario->plugin_folder_count = count;
    json_t *item = value->kind == JSON_ARRAY ? value->first : value;
    for (size_t i = 0; i < count; i++, item = item->next)
        if (!read_folder(source, item, &folders[i], problem))
            return false;
    return true;
}

static bool read_scenario(scenario_t *scenario, problem_t *problem)
{
    const json_t *root = scenario->source->root;
    scenario->file = scenario->source->file;
    return check_version(root, problem) && value_check_keys(root, scenario_keys, problem) &&
           read_name(scenario, problem) && read_seed(scenario, problem) &&
           read_times(scenario, problem) && read_folders(scenario, problem) &&
           read_hosts(scenario, problem) && read_federates(scenario, problem) &&
           read_connections(scenario, problem);
}

static scenario_t *create(void)
{
    scenario_t *scenario = tutti_calloc(1, sizeof *scenario);
    scenario->source = tutti_calloc(1, sizeof *scenario->source);
    return scenario;
}

static bool discard(scenario_t **scenario)
{
    scenario_free(*scenario);
    *scenario = NULL;
    return false;
}

bool scenario_load(const char *path, const char *const *settings, size_t setting_count,
                   scenario_t **scenario, problem_t *problem)
{
    *scenario = create();
    bool loaded = source_read((*scenario)->source, path, settings, setting_count, problem) &&
                  read_scenario(*scenario, problem);
    return loaded || discard(scenario);
}

bool scenario_parse(const char *name, const char *text, scenario_t **scenario, problem_t *problem)
{
    *scenario = create();
    bool parsed =
        source_parse((*scenario)->source, name, text, problem) && read_scenario(*scenario, problem);
    return parsed || discard(scenario);
}

bool scenario_unpack(tutti_bytes_t packed, scenario_t **scenario, problem_t *problem)
{
    *scenario = create();
    bool unpacked =
        source_unpack((*scenario)->source, packed, problem) && read_scenario(*scenario, problem);
    return unpacked || discard(scenario);
}

void scenario_free(scenario_t *scenario)
{
    if (!scenario)
        return;
    source_free(scenario->source);
    free(scenario->source);
    free(scenario);
}

void scenario_pack(const scenario_t *scenario, tutti_buffer_t *packed)
{
    source_pack(scenario->source, packed);
}

digest_t scenario_digest(const scenario_t *scenario)
{
    return source_digest(scenario->source);
}

void scenario_resolved(const scenario_t *scenario, tutti_buffer_t *json)
{
    json_write_tree(&(json_writer_t){.text = json}, NULL, scenario->source->root);
    tutti_buffer_text(json);
}
