#include "scenario/source.h"

#include "base/file.h"
#include "base/pack.h"
#include "scenario/json_scan.h"
#include "scenario/path.h"
#include "scenario/value.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/text.h>
#include <unistd.h>

enum { MAX_SCENARIO_BYTES = 64 << 20, MAX_INPUT_BYTES = 1 << 30 };

static bool parse(source_t *source, problem_t *problem)
{
    place_t origin = {.file = source->file, .line = 1};
    const char *text = tutti_buffer_text(&source->text);
    if (!json_parse(&source->arena, text, origin, &source->root, problem) ||
        !value_expect(source->root, JSON_OBJECT, problem))
        return false;
    for (size_t i = 0; i < source->settings.count; i++)
        if (!path_apply_setting(&source->arena, source->root, source->settings.items[i], problem))
            return false;
    return true;
}

// Nothing tells which code page a file is in, so what it says beyond ASCII would be a guess. Half
// of a character may even pass for a backslash, so the text at which the scan failed counts too.
static bool check_ascii_outside_comments(const source_t *source, problem_t *problem)
{
    scan_t scan;
    place_t place = {.file = source->file, .line = 1};
    bool sound = scan_json(&scan, source->text.data, place, SCENARIO_LIMITS, problem);
    if (scan.fault && *scan.fault == '"')
        memcpy(scan.plain + (scan.fault - scan.text), scan.fault, strcspn(scan.fault, "\\\n"));
    size_t at = 0;
    for (; scan.plain[at] && (unsigned char)scan.plain[at] < 0x80; at++)
        place.line += scan.text[at] == '\n';
    if (scan.plain[at])
        sound = problem_at(
            problem, place,
            "the file is not UTF-8, so this text cannot be read for sure; save it as UTF-8");
    scan_free(&scan);
    return sound;
}

static bool decode(source_t *source, const tutti_buffer_t *bytes, problem_t *problem)
{
    place_t place = {.file = source->file};
    if (!tutti_text_decode(bytes->data, bytes->size, NULL, &source->text, &place.line))
        return true;
    const char *error =
        tutti_text_decode(bytes->data, bytes->size, SCENARIO_CODE_PAGE, &source->text, &place.line);
    return error ? problem_at(problem, place, "%s", error)
                 : check_ascii_outside_comments(source, problem);
}

bool source_read(source_t *source, const char *path, const char *const *settings,
                 size_t setting_count, problem_t *problem)
{
    source->on_disk = true;
    source->file = tutti_arena_strdup(&source->arena, path);
    for (size_t i = 0; i < setting_count; i++)
        *TUTTI_APPEND(&source->settings) = tutti_arena_strdup(&source->arena, settings[i]);
    tutti_buffer_t bytes = {0};
    bool read =
        file_read(path, MAX_SCENARIO_BYTES, &bytes, problem) && decode(source, &bytes, problem);
    tutti_buffer_free(&bytes);
    return read && parse(source, problem);
}

bool source_parse(source_t *source, const char *name, const char *text, problem_t *problem)
{
    source->file = tutti_arena_strdup(&source->arena, name);
    tutti_buffer_add_text(&source->text, text);
    return parse(source, problem);
}

static void pack_wording(const source_t *source, tutti_buffer_t *packed)
{
    pack_text(packed, source->text.data);
    pack_u64(packed, source->settings.count);
    for (size_t i = 0; i < source->settings.count; i++)
        pack_text(packed, source->settings.items[i]);
}

static int compare_digests(const void *left, const void *right)
{
    return strcmp(((const digest_t *)left)->hex, ((const digest_t *)right)->hex);
}

// The inputs are sorted, since the order in which they are read follows the plugins' tables.
digest_t source_digest(const source_t *source)
{
    tutti_buffer_t packed = {0};
    size_t count = source->inputs.count;
    digest_t *inputs = tutti_calloc(count, sizeof *inputs);
    for (size_t i = 0; i < count; i++) {
        const char *name = source->input_names.list.items[i];
        const tutti_buffer_t *contents = &source->inputs.items[i].contents;
        digest_t both[] = {digest_of(name, strlen(name)),
                           digest_of(contents->data, contents->size)};
        inputs[i] = digest_of(both, sizeof both);
    }
    qsort(inputs, count, sizeof *inputs, compare_digests);
    pack_wording(source, &packed);
    pack_bytes(&packed, inputs, count * sizeof *inputs);
    digest_t digest = digest_of(packed.data, packed.size);
    tutti_buffer_free(&packed);
    free(inputs);
    return digest;
}

void source_pack(const source_t *source, tutti_buffer_t *packed)
{
    pack_text(packed, source->file);
    pack_wording(source, packed);
    pack_u64(packed, source->inputs.count);
    for (size_t i = 0; i < source->inputs.count; i++) {
        const input_t *input = &source->inputs.items[i];
        pack_text(packed, source->input_names.list.items[i]);
        pack_text(packed, input->path);
        pack_bytes(packed, input->contents.data, input->contents.size);
    }
}

// Takes over the input. Its name must be new.
static size_t keep_input(source_t *source, const char *name, input_t input)
{
    tutti_buffer_text(&input.contents);
    *TUTTI_APPEND(&source->inputs) = input;
    return tutti_names_add(&source->input_names, name, strlen(name));
}

static void unpack_input(source_t *source, unpacker_t *unpacker)
{
    const char *name = unpack_text(unpacker);
    input_t input = {.path = tutti_arena_strdup(&source->arena, unpack_text(unpacker))};
    tutti_bytes_t contents = unpack_bytes(unpacker);
    if (tutti_names_find(&source->input_names, name, strlen(name)) != TUTTI_NO_NAME) {
        unpacker->failed = true;
        return;
    }
    tutti_buffer_add(&input.contents, contents.data, contents.size);
    keep_input(source, name, input);
}

bool source_unpack(source_t *source, tutti_bytes_t packed, problem_t *problem)
{
    unpacker_t unpacker = unpacker_of(packed);
    source->file = tutti_arena_strdup(&source->arena, unpack_text(&unpacker));
    tutti_buffer_add_text(&source->text, unpack_text(&unpacker));
    for (uint64_t left = unpack_u64(&unpacker); left > 0 && !unpacker.failed; left--)
        *TUTTI_APPEND(&source->settings) =
            tutti_arena_strdup(&source->arena, unpack_text(&unpacker));
    for (uint64_t left = unpack_u64(&unpacker); left > 0 && !unpacker.failed; left--)
        unpack_input(source, &unpacker);
    if (unpacker.failed || unpacker.remaining > 0 || source->text.size > INT32_MAX)
        return problem_set(problem, STATUS_BAD_INPUT,
                           "the stored scenario is damaged; start again from its file");
    return parse(source, problem);
}

void source_free(source_t *source)
{
    for (size_t i = 0; i < source->inputs.count; i++)
        tutti_buffer_free(&source->inputs.items[i].contents);
    free(source->inputs.items);
    tutti_names_free(&source->input_names);
    free(source->settings.items);
    free(source->federates);
    tutti_buffer_free(&source->text);
    tutti_arena_free(&source->arena);
}

const char *source_locate(source_t *source, const json_t *value)
{
    const char *slash = strrchr(source->file, '/');
    if (*value->text == '/' || !slash)
        return value->text;
    char *beside = tutti_format("%.*s/%s", (int)(slash - source->file), source->file, value->text);
    bool is_setting = value->file != source->file && !value->defaulted;
    bool is_elsewhere = is_setting && access(beside, F_OK) != 0 && access(value->text, F_OK) == 0;
    const char *path = is_elsewhere ? value->text : tutti_arena_strdup(&source->arena, beside);
    free(beside);
    return path;
}

static bool read_input(source_t *source, const json_t *value, size_t *index, problem_t *problem)
{
    if (*value->text == '\0')
        return json_blame(problem, value, "the path is empty; name a file");
    if (!source->on_disk)
        return json_blame(problem, value,
                          "%s did not come with the scenario; use the same plugin everywhere",
                          json_show(value).text);
    input_t input = {.path = source_locate(source, value)};
    if (!file_read(input.path, MAX_INPUT_BYTES, &input.contents, problem)) {
        tutti_buffer_free(&input.contents);
        return json_blame(problem, value, "%s%s", problem->text,
                          *value->text == '/' ? "" : " (it counts from the scenario's folder)");
    }
    *index = keep_input(source, value->text, input);
    return true;
}

bool source_input(source_t *source, json_t *value, tutti_file_t *file, problem_t *problem)
{
    const char *name;
    if (!value_text(value, &name, problem))
        return false;
    size_t index = tutti_names_find(&source->input_names, name, strlen(name));
    if (index == TUTTI_NO_NAME && !read_input(source, value, &index, problem))
        return false;
    const input_t *input = &source->inputs.items[index];
    *file = (tutti_file_t){input->path, input->contents.data, input->contents.size};
    return true;
}

static void mark_as_default(json_t *value, uint32_t line)
{
    value->defaulted = true;
    value->line = line;
    for (json_t *child = value->first; child; child = child->next)
        mark_as_default(child, line);
}

json_t *source_add_default(source_t *source, json_t *object, const char *key, const char *fallback,
                           problem_t *problem)
{
    json_t *value;
    if (!json_parse_loosely(&source->arena, fallback, (place_t){object->file}, &value, problem))
        return NULL;
    mark_as_default(value, object->line);
    json_t *existing = json_find(object, key);
    if (!existing) {
        json_append(object, tutti_arena_strdup(&source->arena, key), value);
        return value;
    }
    json_replace(existing, value);
    return existing;
}
