#include "script.h"

#include "clock.h"
#include "sheet.h"

#include <stdlib.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

#define HALF_A_DAY (43200 * TUTTI_SECOND)

typedef struct reading {
    tutti_t *self;
    const config_t *config;
    script_t *script;
    sheet_t sheet;
    notation_t notation;
    size_t time_column;
    size_t *columns; // of the fields
} reading_t;

static const char *cell_at(const sheet_t *sheet, size_t row, size_t column)
{
    return sheet->cells.items[row * sheet->header.count + column];
}

static bool fail(const reading_t *reading, uint32_t line, const char *text)
{
    tutti_fail_at(reading->self, reading->config->file.name, line, "%s", text);
    return false;
}

static bool fail_at_cell(const reading_t *reading, size_t row, size_t column, const char *error,
                         const char *more)
{
    const sheet_t *sheet = &reading->sheet;
    tutti_fail_at(reading->self, reading->config->file.name, sheet->lines.items[row],
                  "%s: \"%.60s\": %s%s", sheet->header.items[column], cell_at(sheet, row, column),
                  error, more);
    return false;
}

static bool decode(reading_t *reading)
{
    const config_t *config = reading->config;
    uint32_t line = 0;
    const char *error = tutti_text_decode(config->file.data, config->file.size, config->encoding,
                                          &reading->script->text, &line);
    if (error)
        tutti_fail_at(reading->self, config->file.name, line, "%s%s", error,
                      strstr(error, "UTF-8") ? ", or set \"encoding\", as to \"WINDOWS-1252\""
                                             : "");
    return !error;
}

static bool split(reading_t *reading)
{
    sheet_t *sheet = &reading->sheet;
    char *key = tutti_strdup(reading->config->time_column);
    sheet_name_column(key);
    uint32_t line = 0;
    const char *error = sheet_split(sheet, reading->script->text.data, key, &line);
    reading->time_column = sheet_find_column(&sheet->header, key);
    free(key);
    if (error)
        return fail(reading, line, error);
    if (reading->time_column < sheet->header.count)
        return true;
    tutti_fail_at(reading->self, reading->config->file.name, 0,
                  "no header has a column \"%s\"; add a line of names, or set \"time_column\"",
                  reading->config->time_column);
    return false;
}

static bool find_named_column(const reading_t *reading, const char *field, size_t *column)
{
    const cells_t *header = &reading->sheet.header;
    char *name = tutti_strdup(field);
    sheet_name_column(name);
    *column = sheet_find_column(header, name);
    tutti_suggestion_t suggestion = {.wrong = name};
    for (size_t i = 0; i < header->count; i++)
        tutti_suggest(&suggestion, header->items[i]);
    if (*column == header->count)
        tutti_fail_at(reading->self, reading->config->file.name, reading->sheet.header_line,
                      "there is no column \"%s\"; %s%s%s", field,
                      suggestion.best ? "did you mean \"" : "add it, or take it out of \"fields\"",
                      suggestion.best ? suggestion.best : "", suggestion.best ? "\"?" : "");
    free(name);
    return *column < header->count;
}

static void add_field(reading_t *reading, const char *name, tutti_type_t type, size_t column)
{
    size_t index = reading->script->field_count++;
    reading->columns[index] = column;
    reading->script->fields[index] =
        (tutti_field_t){name, type, (uint32_t)(index * sizeof(slot_t))};
}

// The config's fields, or else each column that has a name, with its type still to be found.
static bool choose_fields(reading_t *reading)
{
    const tutti_list_t *wanted = &reading->config->fields;
    const cells_t *header = &reading->sheet.header;
    size_t most = wanted->count + header->count;
    reading->columns = tutti_calloc(most, sizeof(size_t));
    reading->script->fields = tutti_calloc(most + 1, sizeof(tutti_field_t));
    for (size_t i = 0, column; i < wanted->count; i++) {
        if (!find_named_column(reading, wanted->keys[i], &column))
            return false;
        add_field(reading, wanted->keys[i], TUTTI_INT + ((const int *)wanted->items)[i], column);
    }
    for (size_t i = 0; !tutti_given(reading->self, "fields") && i < header->count; i++)
        if (i != reading->time_column && *header->items[i])
            add_field(reading, header->items[i], 0, i);
    return true;
}

static bool check_unique(const reading_t *reading, size_t column)
{
    const cells_t *header = &reading->sheet.header;
    for (size_t other = 0; other < header->count; other++) {
        if (other != column && strcmp(header->items[other], header->items[column]) == 0) {
            tutti_fail_at(reading->self, reading->config->file.name, reading->sheet.header_line,
                          "two columns are named \"%s\"; rename one", header->items[column]);
            return false;
        }
    }
    return true;
}

// Commas between cells go with decimal points, so there 1.500 is taken at its word.
static char decimal_mark_of_column(const sheet_t *sheet, size_t column)
{
    for (size_t row = 0; row < sheet->lines.count; row++) {
        const char *cell = cell_at(sheet, row, column);
        char mark = cell_decimal_mark(cell);
        if (mark)
            return mark;
        if (sheet->separator == ',' && cell_is_ambiguous(cell) && strchr(cell, '.'))
            return '.';
    }
    return 0;
}

static char find_decimal_mark(const reading_t *reading)
{
    if (reading->config->decimal != DECIMAL_AUTO)
        return reading->config->decimal == DECIMAL_POINT ? '.' : ',';
    char mark = decimal_mark_of_column(&reading->sheet, reading->time_column);
    for (size_t i = 0; !mark && i < reading->script->field_count; i++)
        if (reading->script->fields[i].type != TUTTI_TEXT)
            mark = decimal_mark_of_column(&reading->sheet, reading->columns[i]);
    return mark;
}

// The type of most cells, so that a slip in a column of numbers is an error and not a change of
// type.
static tutti_type_t guess_type(const reading_t *reading, size_t column)
{
    size_t votes[TUTTI_TEXT + 1] = {0};
    for (size_t row = 0; row < reading->sheet.lines.count; row++) {
        const char *cell = cell_at(&reading->sheet, row, column);
        if (*cell)
            votes[cell_guess_type(cell, &reading->notation)]++;
    }
    size_t numbers = votes[TUTTI_INT] + votes[TUTTI_REAL];
    if (numbers > 0 && numbers >= votes[TUTTI_BOOL] + votes[TUTTI_TEXT])
        return votes[TUTTI_REAL] > 0 ? TUTTI_REAL : TUTTI_INT;
    return votes[TUTTI_BOOL] > votes[TUTTI_TEXT] ? TUTTI_BOOL : TUTTI_TEXT;
}

static bool read_field(const reading_t *reading, size_t index)
{
    script_t *script = reading->script;
    tutti_field_t *field = &script->fields[index];
    size_t column = reading->columns[index];
    const char *more = field->type ? "" : " (\"fields\" can set the column's type)";
    if (!field->type)
        field->type = guess_type(reading, column);
    field->size = field->type == TUTTI_BOOL ? sizeof(bool) : sizeof(slot_t);
    for (size_t row = 0; row < script->cue_count; row++) {
        slot_t *slot = &script->slots[row * script->field_count + index];
        const char *cell = cell_at(&reading->sheet, row, column);
        const char *error = cell_read(cell, field->type, &reading->notation, slot);
        if (error)
            return fail_at_cell(reading, row, column, error, more);
    }
    return check_unique(reading, column);
}

static int compare_cues(const void *left, const void *right)
{
    const cue_t *a = left;
    const cue_t *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

static void warn_of_midnight(const reading_t *reading)
{
    const cue_t *cues = reading->script->cues;
    for (size_t row = 1; row < reading->script->cue_count; row++) {
        const char *cell = cell_at(&reading->sheet, row, reading->time_column);
        if (cues[row - 1].time - cues[row].time > HALF_A_DAY && clock_is_meant(cell) &&
            !clock_has_date(cell)) {
            tutti_warn(reading->self,
                       "%s:%u: %s is played before the row above; if midnight lies between them, "
                       "give the times their dates",
                       reading->config->file.name, reading->sheet.lines.items[row], cell);
            return;
        }
    }
}

// Under a heading such as "Time (ms)", bare numbers would be played a thousand times too late.
static void warn_of_unit_in_heading(const reading_t *reading)
{
    const char *heading = reading->sheet.header.items[reading->time_column];
    const char *gap = strrchr(heading, '_');
    if (!gap || tutti_given(reading->self, "time_unit"))
        return;
    char *one = tutti_format("1%s", gap + 1);
    tutti_time_t unit;
    if (!tutti_parse_time(one, strlen(one), TUTTI_SECOND, &unit) && unit != TUTTI_SECOND &&
        !strpbrk(gap, "0123456789"))
        tutti_warn(reading->self,
                   "bare numbers in \"%s\" count seconds; set \"time_unit\" to \"%s\"", heading,
                   one);
    free(one);
}

static bool read_times(const reading_t *reading)
{
    script_t *script = reading->script;
    size_t column = reading->time_column;
    for (size_t row = 0; row < script->cue_count; row++) {
        slot_t slot;
        const char *cell = cell_at(&reading->sheet, row, column);
        const char *error = cell_read(cell, TUTTI_TIME, &reading->notation, &slot);
        if (!error && clock_has_date(cell) != clock_has_date(cell_at(&reading->sheet, 0, column)))
            error = "some times have a date and some have none; write all in one way";
        if (error)
            return fail_at_cell(reading, row, column, error, "");
        script->cues[row] = (cue_t){slot.time, row};
    }
    warn_of_midnight(reading);
    warn_of_unit_in_heading(reading);
    qsort(script->cues, script->cue_count, sizeof(cue_t), compare_cues);
    return check_unique(reading, column);
}

static bool find_origin(const reading_t *reading, tutti_time_t *origin)
{
    const char *text = reading->config->origin;
    bool dated = clock_has_date(cell_at(&reading->sheet, 0, reading->time_column));
    slot_t slot = {.time = 0};
    const char *error = NULL;
    if (text ? strcmp(text, "first") == 0 : dated)
        slot.time = reading->script->cues[0].time;
    else if (text)
        error = cell_read(text, TUTTI_TIME, &(notation_t){'.', reading->config->time_unit}, &slot);
    if (!error && dated && text && clock_is_meant(text) && !clock_has_date(text))
        error = "the file's times have dates; give this one a date too";
    if (error)
        tutti_reject(reading->self, "origin", "%s, or write \"first\"", error);
    *origin = slot.time;
    return !error;
}

// Rows before the origin get times below 0, and are not played.
static bool shift_times(const reading_t *reading)
{
    script_t *script = reading->script;
    tutti_time_t origin;
    if (!find_origin(reading, &origin))
        return false;
    bool any_played = false;
    for (size_t i = 0; i < script->cue_count; i++) {
        script->cues[i].time -= origin;
        any_played |= script->cues[i].time >= 0 && script->cues[i].time <= reading->self->end;
    }
    if (!any_played)
        tutti_warn(reading->self,
                   "no row of %s falls within the run; set \"origin\" to \"first\", or check "
                   "\"time_unit\"",
                   reading->config->file.name);
    return true;
}

static bool read_cells(reading_t *reading)
{
    script_t *script = reading->script;
    reading->notation = (notation_t){find_decimal_mark(reading), reading->config->time_unit};
    script->cue_count = reading->sheet.lines.count;
    script->cues = tutti_calloc(script->cue_count, sizeof(cue_t));
    script->slots = tutti_calloc(script->cue_count, script->field_count * sizeof(slot_t));
    if (script->cue_count == 0 && !tutti_given(reading->self, "fields"))
        return fail(reading, reading->sheet.header_line,
                    "no row follows the header; add some, or give the types in \"fields\"");
    bool sound = read_times(reading);
    for (size_t i = 0; sound && i < script->field_count; i++)
        sound = read_field(reading, i);
    return sound && (script->cue_count == 0 || shift_times(reading));
}

bool script_read(tutti_t *self, script_t *script)
{
    reading_t reading = {.self = self, .config = self->config, .script = script};
    bool read =
        decode(&reading) && split(&reading) && choose_fields(&reading) && read_cells(&reading);
    sheet_free(&reading.sheet);
    free(reading.columns);
    return read;
}

void script_free(script_t *script)
{
    tutti_buffer_free(&script->text);
    free(script->fields);
    free(script->slots);
    free(script->cues);
}
