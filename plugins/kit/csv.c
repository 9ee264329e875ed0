#include <string.h>
#include <tutti/kit/csv.h>
#include <tutti/kit/number.h>

static void add_byte(tutti_csv_t *csv, char byte)
{
    *(char *)tutti_buffer_extend(&csv->text, 1) = byte;
}

static void start_cell(tutti_csv_t *csv)
{
    if (csv->in_row)
        add_byte(csv, ',');
    csv->in_row = true;
}

static void add_number(tutti_csv_t *csv, const char *text)
{
    start_cell(csv);
    tutti_buffer_add_text(&csv->text, text);
}

static bool looks_like_formula(const char *text)
{
    if (*text == '\0' || !strchr("=+-@\t\r", *text))
        return false;
    double number;
    return tutti_parse_real(text, strlen(text), &number) != NULL;
}

// Many readers trim the spaces round a cell that has no quotes.
static bool needs_quotes(const char *text)
{
    return strpbrk(text, ",\"\t\r\n") || (*text && (*text == ' ' || strchr(text, '\0')[-1] == ' '));
}

void tutti_csv_text(tutti_csv_t *csv, const char *text)
{
    bool quoted = needs_quotes(text);
    start_cell(csv);
    if (quoted)
        add_byte(csv, '"');
    if (looks_like_formula(text))
        add_byte(csv, '\'');
    for (; *text; text++) {
        if (*text == '"')
            add_byte(csv, '"');
        add_byte(csv, *text);
    }
    if (quoted)
        add_byte(csv, '"');
}

void tutti_csv_int(tutti_csv_t *csv, int64_t value)
{
    add_number(csv, tutti_show_int(value).text);
}

void tutti_csv_real(tutti_csv_t *csv, double value)
{
    add_number(csv, tutti_show_real(value).text);
}

void tutti_csv_time(tutti_csv_t *csv, tutti_time_t time)
{
    add_number(csv, tutti_show_seconds(time).text);
}

void tutti_csv_end_row(tutti_csv_t *csv)
{
    add_byte(csv, '\n');
    csv->in_row = false;
}
