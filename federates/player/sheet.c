#include "sheet.h"

#include <stdlib.h>
#include <string.h>
#include <tutti/kit/memory.h>

#define NO_BREAK_SPACE "\xc2\xa0"

enum { MOST_TITLE_LINES = 100, MOST_COLUMNS = 1024 };

typedef struct reader {
    char *at;
    char separator;
    uint32_t line;
    cells_t row;
} reader_t;

void sheet_name_column(char *heading)
{
    char *to = heading;
    bool gap = false;
    for (const char *from = heading; *from; from++) {
        char letter = (char)(*from >= 'A' && *from <= 'Z' ? *from - 'A' + 'a' : *from);
        if (strncmp(from, NO_BREAK_SPACE, 2) == 0) {
            letter = ' ';
            from++;
        }
        bool kept = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ||
                    (unsigned char)letter >= 0x80;
        if (kept && gap && to > heading)
            *to++ = '_';
        if (kept)
            *to++ = letter;
        gap = !kept;
    }
    *to = '\0';
}

size_t sheet_find_column(const cells_t *header, const char *name)
{
    size_t column = 0;
    while (column < header->count && strcmp(header->items[column], name) != 0)
        column++;
    return column;
}

static char *skip_space(char *at, char separator)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t') || strncmp(at, NO_BREAK_SPACE, 2) == 0)
        at += *at == *NO_BREAK_SPACE ? 2 : 1;
    return at;
}

static char *trim_end(const char *start, char *end)
{
    for (;;) {
        if (end > start && (end[-1] == ' ' || end[-1] == '\t'))
            end--;
        else if (end - start >= 2 && strncmp(end - 2, NO_BREAK_SPACE, 2) == 0)
            end -= 2;
        else
            return end;
    }
}

// Moves the contents to where the opening quote was, and returns their end, or NULL.
static char *take_quoted(reader_t *reader)
{
    char *to = reader->at;
    char *from = reader->at + 1;
    for (; *from != '"' || from[1] == '"'; from++) {
        if (*from == '\0')
            return NULL;
        from += *from == '"';
        reader->line += *from == '\n';
        *to++ = *from;
    }
    reader->at = skip_space(from + 1, reader->separator);
    return to;
}

// Returns NULL, or what is wrong.
static const char *read_row(reader_t *reader)
{
    const char stops[] = {reader->separator, '\n', '\0'};
    reader->row.count = 0;
    for (char stop = reader->separator; stop == reader->separator;) {
        char *cell = reader->at = skip_space(reader->at, reader->separator);
        char *end;
        if (*cell == '"') {
            end = take_quoted(reader);
        } else {
            reader->at += strcspn(cell, stops);
            end = trim_end(cell, reader->at);
        }
        stop = *reader->at;
        if (!end || !strchr(stops, stop))
            return "a quoted cell does not end at its closing quote; double the quotes within it";
        reader->at += stop != '\0';
        *end = '\0';
        *TUTTI_APPEND(&reader->row) = cell;
    }
    reader->line++;
    return NULL;
}

static void name_columns(const cells_t *row)
{
    for (size_t i = 0; i < row->count; i++)
        sheet_name_column(row->items[i]);
}

// How many columns the line has as a header with this separator; 0 if it is none.
static size_t width_as_header(const char *line, char separator, const char *key)
{
    char *copy = tutti_strndup(line, strcspn(line, "\n"));
    reader_t reader = {.at = copy, .separator = separator};
    bool sound = !read_row(&reader);
    name_columns(&reader.row);
    bool found = sound && *key && sheet_find_column(&reader.row, key) < reader.row.count;
    free(reader.row.items);
    free(copy);
    return found ? reader.row.count : 0;
}

static void skip_line(reader_t *reader)
{
    reader->at += strcspn(reader->at, "\n");
    reader->at += *reader->at == '\n';
    reader->line++;
}

// If the line could be the header, picks the separator that gives it the most columns.
static bool at_header(reader_t *reader, const char *key)
{
    size_t widest = 0;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        size_t width = width_as_header(reader->at, *separator, key);
        if (width > widest) {
            widest = width;
            reader->separator = *separator;
        }
    }
    return widest > 0;
}

// Stops at the header's line. That may start with #, as NumPy writes it, unless it is a comment
// that only speaks of a header below.
static bool seek_header(reader_t *reader, const char *key)
{
    for (; !at_header(reader, key); skip_line(reader)) {
        if (!*reader->at || reader->line >= MOST_TITLE_LINES)
            return false;
    }
    for (reader_t later = *reader; *later.at == '#' || *later.at == '\n';) {
        skip_line(&later);
        if (*later.at != '#' && at_header(&later, key))
            *reader = later;
    }
    return true;
}

static size_t filled_width(const cells_t *row)
{
    size_t width = row->count;
    while (width > 0 && *row->items[width - 1] == '\0')
        width--;
    return width;
}

// Files that were joined end to end have it more than once.
static bool repeats_header(const sheet_t *sheet, const cells_t *row)
{
    bool same = filled_width(row) == sheet->header.count;
    for (size_t i = 0; same && i < sheet->header.count; i++) {
        char *name = tutti_strdup(row->items[i]);
        sheet_name_column(name);
        same = strcmp(name, sheet->header.items[i]) == 0;
        free(name);
    }
    return same;
}

static const char *add_row(sheet_t *sheet, const cells_t *row, uint32_t line)
{
    size_t width = filled_width(row);
    if (width > sheet->header.count)
        return "the row has more cells than the header; put quotes round a cell that holds the "
               "separator";
    if (width == 0 || repeats_header(sheet, row))
        return NULL;
    char *empty = strchr(row->items[0], '\0');
    for (size_t i = 0; i < sheet->header.count; i++)
        *TUTTI_APPEND(&sheet->cells) = i < width ? row->items[i] : empty;
    *TUTTI_APPEND(&sheet->lines) = line;
    return NULL;
}

// A line that starts with # is a comment unless it has the look of a row.
static bool at_comment(const reader_t *reader)
{
    const char stops[] = {reader->separator, '\n', '\0'};
    const char *at = reader->at;
    return *at == '#' && (at[1] == ' ' || at[strcspn(at, stops)] != reader->separator);
}

static const char *read_header(sheet_t *sheet, reader_t *reader)
{
    sheet->separator = reader->separator;
    sheet->header_line = reader->line;
    const char *error = read_row(reader);
    reader->row.count = filled_width(&reader->row);
    name_columns(&reader->row);
    sheet->header = reader->row;
    reader->row = (cells_t){0};
    if (!error && sheet->header.count > MOST_COLUMNS)
        return "there are more than 1024 columns; remove some";
    return error;
}

const char *sheet_split(sheet_t *sheet, char *text, const char *key, uint32_t *line)
{
    reader_t reader = {.at = text, .line = 1};
    if (!seek_header(&reader, key))
        return NULL;
    *line = reader.line;
    const char *error = read_header(sheet, &reader);
    while (!error && *reader.at) {
        *line = reader.line;
        if (at_comment(&reader)) {
            skip_line(&reader);
            continue;
        }
        error = read_row(&reader);
        error = error ? error : add_row(sheet, &reader.row, *line);
    }
    free(reader.row.items);
    return error;
}

void sheet_free(sheet_t *sheet)
{
    free(sheet->header.items);
    free(sheet->cells.items);
    free(sheet->lines.items);
}
