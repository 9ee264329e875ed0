#include "cell.h"

#include "clock.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <tutti/kit/array.h>
#include <tutti/kit/number.h>

#define DIGITS "0123456789"
#define MINUS_SIGN "\u2212"

enum { GROUP_DIGITS = 3, MOST_NUMBER_BYTES = 80 };

static size_t prefix_length(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0;
}

static const char *after_sign(const char *cell)
{
    return cell + (*cell == '-' || *cell == '+') + prefix_length(cell, MINUS_SIGN);
}

// The length of a separator of thousands at `at`, if exactly three digits follow it.
static size_t group_mark_length(const char *at, char decimal_mark)
{
    static const char *const marks[] = {",", ".", " ", "'", "\u00a0", "\u202f", "\u2019"};
    for (size_t i = 0; i < TUTTI_COUNT(marks); i++) {
        size_t length = prefix_length(at, marks[i]);
        if (length > 0 && *at != decimal_mark && strspn(at + length, DIGITS) == GROUP_DIGITS)
            return length;
    }
    return 0;
}

static bool may_have_groups(const char *digits)
{
    size_t count = strspn(digits, DIGITS);
    return count >= 1 && count <= GROUP_DIGITS && *digits != '0';
}

// Rewrites the number at the start of the cell with a point and no groups; a unit stays as it is.
// A stray point becomes a comma, which no parser takes.
static void rewrite(const char *cell, char decimal_mark, char *plain)
{
    const char *at = after_sign(cell);
    bool grouped = may_have_groups(at);
    if (at > cell && *cell != '+')
        *plain++ = '-';
    for (;;) {
        while (*at >= '0' && *at <= '9')
            *plain++ = *at++;
        size_t length = grouped ? group_mark_length(at, decimal_mark) : 0;
        if (length == 0)
            break;
        at += length;
    }
    if (*at == '.' || *at == ',')
        *plain++ = *at++ == decimal_mark ? '.' : ',';
    memcpy(plain, at, strlen(at) + 1);
}

static bool is_number_with(const char *cell, char decimal_mark)
{
    char plain[MOST_NUMBER_BYTES + 1];
    double real;
    tutti_time_t time;
    if (strlen(cell) > MOST_NUMBER_BYTES)
        return false;
    rewrite(cell, decimal_mark, plain);
    return !tutti_parse_real(plain, strlen(plain), &real) ||
           !tutti_parse_time(plain, strlen(plain), TUTTI_SECOND, &time);
}

char cell_decimal_mark(const char *cell)
{
    if (!strpbrk(cell, ".,"))
        return 0;
    bool point = is_number_with(cell, '.');
    if (point == is_number_with(cell, ','))
        return 0;
    return point ? '.' : ',';
}

bool cell_is_ambiguous(const char *cell)
{
    return strpbrk(cell, ".,") && is_number_with(cell, '.') && is_number_with(cell, ',');
}

static const char *read_flag(const char *cell, bool *flag)
{
    static const char *const words[] = {"false", "true", "no", "yes", "0", "1"};
    for (size_t i = 0; i < TUTTI_COUNT(words); i++) {
        *flag = i % 2 == 1;
        if (strcasecmp(cell, words[i]) == 0)
            return NULL;
    }
    return "neither true nor false; write true, false, yes, no, 1 or 0";
}

static const char *read_number(const char *cell, tutti_type_t type, const notation_t *notation,
                               slot_t *slot)
{
    if (strlen(cell) > MOST_NUMBER_BYTES)
        return "too long for a number; shorten it";
    char plain[MOST_NUMBER_BYTES + 1];
    rewrite(cell, notation->decimal_mark ? notation->decimal_mark : '.', plain);
    if (!notation->decimal_mark && cell_is_ambiguous(cell))
        return "the mark may set off decimals or thousands; set \"decimal\" to \".\" or \",\"";
    if (strchr(plain, ',') && cell_decimal_mark(cell))
        return "the file's decimal mark is another; use one mark throughout";
    if (type == TUTTI_INT)
        return tutti_parse_int(plain, strlen(plain), &slot->whole);
    if (type == TUTTI_REAL)
        return tutti_parse_real(plain, strlen(plain), &slot->real);
    return tutti_parse_time(plain, strlen(plain), notation->time_unit, &slot->time);
}

// The recorder, like many writers, puts an apostrophe before what a spreadsheet would run.
static const char *read_text(const char *cell)
{
    return cell + (cell[0] == '\'' && cell[1] != '\0' && strchr("=+-@\t", cell[1]));
}

const char *cell_read(const char *cell, tutti_type_t type, const notation_t *notation, slot_t *slot)
{
    *slot = (slot_t){0};
    if (type == TUTTI_TEXT)
        slot->text = read_text(cell);
    else if (*cell == '\0' && type == TUTTI_REAL)
        slot->real = NAN;
    else if (*cell == '\0')
        return "the cell is empty; fill it, or remove the row";
    else if (type == TUTTI_BOOL)
        return read_flag(cell, &slot->flag);
    else if (type == TUTTI_TIME && clock_is_meant(cell))
        return clock_read(cell, &slot->time);
    else
        return read_number(cell, type, notation, slot);
    return NULL;
}

tutti_type_t cell_guess_type(const char *cell, const notation_t *notation)
{
    slot_t slot;
    notation_t point = {'.'};
    notation_t comma = {','};
    if (!read_number(cell, TUTTI_INT, notation, &slot))
        return TUTTI_INT;
    if (!read_number(cell, TUTTI_REAL, &point, &slot) ||
        !read_number(cell, TUTTI_REAL, &comma, &slot))
        return TUTTI_REAL;
    return read_flag(cell, &slot.flag) ? TUTTI_TEXT : TUTTI_BOOL;
}
