#include "results/stored.h"

#include "base/file.h"
#include "results/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

enum { MOST_BYTES = 1 << 30 };

// The file may have been through an editor, so it is decoded like any other.
static bool parse(const tutti_buffer_t *bytes, stored_t *stored)
{
    tutti_buffer_t text = {0};
    uint32_t line;
    problem_t ignored;
    bool parsed = !tutti_text_decode(bytes->data, bytes->size, NULL, &text, &line) &&
                  json_parse_own(&stored->arena, text.data, (place_t){0}, &stored->root, &ignored);
    tutti_buffer_free(&text);
    return parsed;
}

static bool read_path(const char *path, stored_t *stored, problem_t *problem)
{
    tutti_buffer_t bytes = {0};
    bool read = file_read(path, MOST_BYTES, &bytes, problem);
    bool parsed = read && parse(&bytes, stored);
    tutti_buffer_free(&bytes);
    if (!read)
        return false;
    double version = parsed ? stored_number(stored_member(stored->root, "version")) : NAN;
    if (isnan(version))
        return problem_at(problem, (place_t){.file = path},
                          "the file is damaged, or is not Tutti's; run the scenario again");
    return version <= RESULTS_FORMAT_VERSION ||
           problem_at(problem, (place_t){.file = path},
                      "the file has format %g, and this Tutti knows up to %d; upgrade Tutti",
                      version, RESULTS_FORMAT_VERSION);
}

bool stored_read(const char *folder, const char *name, stored_t *stored, problem_t *problem)
{
    *stored = (stored_t){0};
    char *path = tutti_format("%s/%s", folder, name);
    bool read = read_path(path, stored, problem);
    if (!read)
        stored_free(stored);
    free(path);
    return read;
}

void stored_free(stored_t *stored)
{
    tutti_arena_free(&stored->arena);
    *stored = (stored_t){0};
}

const json_t *stored_member(const json_t *object, const char *key)
{
    return object ? json_member(object, key) : NULL;
}

const json_t *stored_first(const json_t *container)
{
    return container ? container->first : NULL;
}

const char *stored_text(const json_t *object, const char *key)
{
    const json_t *member = stored_member(object, key);
    return member && member->kind == JSON_TEXT ? member->text : NULL;
}

bool stored_flag_is(const json_t *object, const char *key, bool flag)
{
    const json_t *member = stored_member(object, key);
    return member && member->kind == JSON_BOOL && (*member->text == 't') == flag;
}

double stored_number(const json_t *value)
{
    double number;
    bool is_number = value && value->kind == JSON_NUMBER &&
                     !tutti_parse_real(value->text, strlen(value->text), &number);
    return is_number ? number : NAN;
}
