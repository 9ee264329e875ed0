// Numbers, durations and bandwidths from text.
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>

enum {
    MAX_DIGITS = 780, // no digit beyond the 768th can matter to a double, except by not being 0
    MAX_EXPONENT = 1000000000,
    MAX_EXACT_POWER = 22, // of ten, in a double
    WORD_DIGITS = 20,     // of the largest uint64_t
    MAX_UNIT_BYTES = 24,
};

__extension__ typedef unsigned __int128 wide_t;

typedef struct cursor {
    const char *at, *end;
} cursor_t;

// The number 0.DIGITS times 10 to the power `point`. The digits neither start nor end with 0.
typedef struct decimal {
    bool negative;
    int count;
    int64_t point;
    char digits[MAX_DIGITS];
} decimal_t;

typedef struct unit {
    const char *spellings; // in lower case, each between spaces
    int64_t worth;
} unit_t;

#define MICRO_SIGN "\xc2\xb5"
#define GREEK_MU "\xce\xbc"

static const unit_t TIME_UNITS[] = {
    {" ns nsec nsecs nanosecond nanoseconds ", 1},
    {" us usec usecs microsecond microseconds " MICRO_SIGN "s " GREEK_MU "s ", TUTTI_MICROSECOND},
    {" ms msec msecs millisecond milliseconds ", TUTTI_MILLISECOND},
    {" s sec secs second seconds ", TUTTI_SECOND},
    {" m min mins minute minutes ", 60 * TUTTI_SECOND},
    {" h hr hrs hour hours ", 3600 * TUTTI_SECOND},
    {" d day days ", 86400 * TUTTI_SECOND},
    {" w wk week weeks ", 604800 * TUTTI_SECOND},
    {0},
};

// Worth a power of ten.
static const unit_t BANDWIDTH_UNITS[] = {
    {" bps b/s bit/s bits/s bit/sec ", 0},
    {" kbps kb/s kbit/s kbits/s kbit/sec kbit ", 3},
    {" mbps mb/s mbit/s mbits/s mbit/sec mbit ", 6},
    {" gbps gb/s gbit/s gbits/s gbit/sec gbit ", 9},
    {" tbps tb/s tbit/s tbits/s tbit/sec tbit ", 12},
    {0},
};

static const char *const DECIMAL_COMMA =
    "a number cannot hold a comma; write 1.5 for one and a half, and 1500 with no separator";

// ---- Scanning

static inline bool take(cursor_t *cursor, const char *text)
{
    size_t length = strlen(text);
    if ((size_t)(cursor->end - cursor->at) < length || memcmp(cursor->at, text, length) != 0)
        return false;
    cursor->at += length;
    return true;
}

static bool at_digit(const cursor_t *cursor)
{
    return cursor->at < cursor->end && *cursor->at >= '0' && *cursor->at <= '9';
}

// Text pasted from a document brings no-break and thin spaces with it.
static bool take_space(cursor_t *cursor)
{
    if (cursor->at == cursor->end)
        return false;
    if (*cursor->at == ' ' || (*cursor->at >= '\t' && *cursor->at <= '\r')) {
        cursor->at++;
        return true;
    }
    return take(cursor, "\xc2\xa0") || take(cursor, "\xe2\x80\xaf") || take(cursor, "\xe2\x80\x89");
}

// Says whether the text ends there.
static bool skip_spaces(cursor_t *cursor)
{
    while (take_space(cursor))
        continue;
    return cursor->at == cursor->end;
}

// Says whether the sign is a minus.
static bool take_sign(cursor_t *cursor)
{
    return !take(cursor, "+") && take(cursor, "-");
}

static bool take_digits(cursor_t *cursor, decimal_t *number, bool in_fraction)
{
    bool any = at_digit(cursor);
    for (; at_digit(cursor); cursor->at++) {
        if (number->count == 0 && *cursor->at == '0') {
            number->point -= in_fraction;
            continue;
        }
        number->point += !in_fraction;
        if (number->count < MAX_DIGITS)
            number->digits[number->count++] = *cursor->at;
        else if (*cursor->at != '0')
            number->digits[MAX_DIGITS - 1] = '1';
    }
    return any;
}

static int64_t take_exponent(cursor_t *cursor)
{
    cursor_t ahead = *cursor;
    if (!take(&ahead, "e") && !take(&ahead, "E"))
        return 0;
    bool negative = take_sign(&ahead);
    if (!at_digit(&ahead))
        return 0;
    int64_t exponent = 0;
    for (; at_digit(&ahead); ahead.at++)
        if (exponent < MAX_EXPONENT)
            exponent = 10 * exponent + (*ahead.at - '0');
    *cursor = ahead;
    return negative ? -exponent : exponent;
}

static bool take_decimal(cursor_t *cursor, decimal_t *number)
{
    skip_spaces(cursor);
    number->negative = take_sign(cursor);
    number->count = 0;
    number->point = 0;
    bool whole = take_digits(cursor, number, false);
    bool fraction = take(cursor, ".") && take_digits(cursor, number, true);
    number->point += take_exponent(cursor);
    while (number->count > 0 && number->digits[number->count - 1] == '0')
        number->count--;
    if (number->count == 0)
        number->point = 0;
    return whole || fraction;
}

static const char *read_decimal(const char *text, size_t length, decimal_t *number)
{
    cursor_t cursor = {text, text + length};
    bool found = take_decimal(&cursor, number);
    if (found && take(&cursor, ","))
        return DECIMAL_COMMA;
    if (!found || !skip_spaces(&cursor))
        return "not a number; write one such as 12, 0.5 or 1e6";
    return NULL;
}

// Takes the next word, and gives the unit that it spells in any case, or NULL.
static const unit_t *take_unit(cursor_t *cursor, const unit_t *units)
{
    char word[MAX_UNIT_BYTES + sizeof "  "] = " ";
    size_t length = 1;
    skip_spaces(cursor);
    while (cursor->at < cursor->end && !at_digit(cursor) && !take_space(cursor)) {
        char letter = *cursor->at++;
        if (length > MAX_UNIT_BYTES || letter == '\0')
            return NULL;
        word[length++] = (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
    }
    word[length] = ' ';
    for (; units->spellings; units++)
        if (strstr(units->spellings, word))
            return units;
    return NULL;
}

// ---- Converting

static unsigned digit_at(const decimal_t *number, int64_t place)
{
    return place >= 0 && place < number->count ? (unsigned)(number->digits[place] - '0') : 0;
}

// Without its sign. False if it is too large.
static bool whole_part(const decimal_t *number, uint64_t *value)
{
    if (number->point > WORD_DIGITS)
        return false;
    wide_t whole = 0;
    for (int64_t place = 0; place < number->point; place++)
        whole = 10 * whole + digit_at(number, place);
    *value = (uint64_t)whole;
    return whole <= UINT64_MAX;
}

// Long multiplication of the fraction, in half nanoseconds so that the last bit rounds.
static wide_t fraction_in_nanoseconds(const decimal_t *number, tutti_time_t unit)
{
    if (number->point < -WORD_DIGITS)
        return 0;
    wide_t halves = 0;
    for (int64_t place = number->count - 1; place >= number->point; place--)
        halves = (2 * (wide_t)unit * digit_at(number, place) + halves) / 10;
    return (halves + 1) / 2;
}

static const char *add_time(const decimal_t *number, tutti_time_t unit, tutti_time_t *total)
{
    const char *too_long = "the time is too long; stay under 292 years";
    uint64_t whole;
    if (number->negative && number->count > 0)
        return "a time cannot be negative; write 0 or more";
    if (!whole_part(number, &whole))
        return too_long;
    wide_t sum = (wide_t)*total + (wide_t)whole * (wide_t)unit;
    sum += fraction_in_nanoseconds(number, unit);
    if (sum >= TUTTI_NEVER)
        return too_long;
    *total = (tutti_time_t)sum;
    return NULL;
}

// If a double holds both the digits and the power of ten exactly, one operation rounds correctly.
static bool short_size(const decimal_t *number, double *size)
{
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    int64_t exponent = number->point - number->count;
    if (FLT_EVAL_METHOD != 0 || number->count > DBL_DIG || llabs(exponent) > MAX_EXACT_POWER)
        return false;
    int64_t digits = 0;
    for (int place = 0; place < number->count; place++)
        digits = 10 * digits + (number->digits[place] - '0');
    *size = exponent < 0 ? (double)digits / POWERS[-exponent] : (double)digits * POWERS[exponent];
    return true;
}

// Text with no decimal point reads the same in every locale.
static double any_size(const decimal_t *number)
{
    char text[MAX_DIGITS + 2 * WORD_DIGITS];
    tutti_shown_t exponent = tutti_show_int(number->point - number->count);
    text[0] = '0';
    memcpy(text + 1, number->digits, (size_t)number->count);
    text[1 + number->count] = 'e';
    memcpy(text + 2 + number->count, exponent.text, strlen(exponent.text) + 1);
    return strtod(text, NULL);
}

static const char *to_real(const decimal_t *number, double factor, double *value)
{
    double size;
    if (!short_size(number, &size))
        size = any_size(number);
    size *= factor;
    if (isinf(size))
        return "the number is too large; stay under 1e308";
    *value = number->negative ? -size : size;
    return NULL;
}

static const char *read_whole(const char *text, size_t length, bool *negative, uint64_t *size)
{
    decimal_t number;
    const char *error = read_decimal(text, length, &number);
    if (error)
        return error;
    if (number.count > number.point)
        return "not a whole number; leave out the fraction";
    *negative = number.negative && number.count > 0;
    return whole_part(&number, size) ? NULL : "the number is too large; it must fit in 64 bits";
}

// ---- The parsers

const char *tutti_parse_real(const char *text, size_t length, double *value)
{
    decimal_t number;
    const char *error = read_decimal(text, length, &number);
    return error ? error : to_real(&number, 1, value);
}

const char *tutti_parse_int(const char *text, size_t length, int64_t *value)
{
    bool negative;
    uint64_t size;
    const char *error = read_whole(text, length, &negative, &size);
    if (error)
        return error;
    if (size > (uint64_t)INT64_MAX + negative)
        return "the number is too large; stay between -9.2e18 and 9.2e18";
    *value = (int64_t)(negative ? 0 - size : size);
    return NULL;
}

const char *tutti_parse_unsigned(const char *text, size_t length, uint64_t *value)
{
    bool negative;
    uint64_t size;
    const char *error = read_whole(text, length, &negative, &size);
    if (error)
        return error;
    if (negative)
        return "the number cannot be negative; write 0 or more";
    *value = size;
    return NULL;
}

// The rest of a duration whose first number has been taken. Each unit is less than the one before.
static const char *read_terms(cursor_t *cursor, decimal_t *number, tutti_time_t *total)
{
    const char *disorder = "not one duration; write it as in \"90min\" or \"1h 30min\"";
    for (tutti_time_t previous = TUTTI_NEVER;;) {
        if (take(cursor, ","))
            return DECIMAL_COMMA;
        const unit_t *unit = take_unit(cursor, TIME_UNITS);
        if (!unit)
            return "unknown unit of time; use ns, us, ms, s, min, h or d";
        if (unit->worth >= previous)
            return disorder;
        previous = unit->worth;
        const char *error = add_time(number, unit->worth, total);
        if (error || skip_spaces(cursor))
            return error;
        if (!at_digit(cursor) || !take_decimal(cursor, number) || skip_spaces(cursor))
            return disorder;
    }
}

static bool is_never(cursor_t cursor)
{
    static const unit_t never[] = {{" never ", TUTTI_NEVER}, {0}};
    return take_unit(&cursor, never) && skip_spaces(&cursor);
}

const char *tutti_parse_time(const char *text, size_t length, tutti_time_t bare_unit,
                             tutti_time_t *value)
{
    cursor_t cursor = {text, text + length};
    if (is_never(cursor)) {
        *value = TUTTI_NEVER;
        return NULL;
    }
    decimal_t number;
    if (!take_decimal(&cursor, &number))
        return "not a duration; write a number and a unit, such as \"250ms\" or \"1.5h\"";
    tutti_time_t total = 0;
    const char *error = skip_spaces(&cursor) ? add_time(&number, bare_unit, &total)
                                             : read_terms(&cursor, &number, &total);
    if (!error)
        *value = total;
    return error;
}

const char *tutti_parse_bandwidth(const char *text, size_t length, double bare_unit, double *value)
{
    cursor_t cursor = {text, text + length};
    decimal_t number;
    if (!take_decimal(&cursor, &number))
        return "not a bandwidth; write a number and a unit, such as \"100Mbps\"";
    if (number.negative && number.count > 0)
        return "a bandwidth cannot be negative; write a rate such as \"100Mbps\"";
    if (take(&cursor, ","))
        return DECIMAL_COMMA;
    if (skip_spaces(&cursor))
        return to_real(&number, bare_unit, value);
    if (memmem(text, length, "B/s", 3) || memmem(text, length, "Bps", 3))
        return "a capital B means bytes; give the rate in bits, as in \"8Mbps\" for 1 MB/s";
    const unit_t *unit = take_unit(&cursor, BANDWIDTH_UNITS);
    if (!unit || !skip_spaces(&cursor))
        return "unknown unit of bandwidth; use bps, kbps, Mbps, Gbps or Tbps";
    number.point += unit->worth;
    return to_real(&number, 1, value);
}
