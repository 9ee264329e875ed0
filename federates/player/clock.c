#include "clock.h"

#include <string.h>
#include <time.h>

#define DIGITS "0123456789"
#define UTC "UTC"
#define MINUTE (60 * TUTTI_SECOND)
#define HOUR (60 * MINUTE)

enum { FIRST_YEAR = 1970, LAST_YEAR = 2200 };

// Each take moves on only if it succeeds.
static bool take(const char **at, const char *letters)
{
    bool found = **at != '\0' && strchr(letters, **at);
    *at += found;
    return found;
}

static bool take_number(const char **at, size_t least_digits, size_t most_digits, int *number)
{
    size_t count = strspn(*at, DIGITS);
    if (count < least_digits || count > most_digits)
        return false;
    for (*number = 0; count > 0; count--)
        *number = 10 * *number + (*(*at)++ - '0');
    return true;
}

static tutti_time_t take_fraction(const char **at)
{
    tutti_time_t nanoseconds = 0;
    if (!take(at, ".,"))
        return 0;
    for (tutti_time_t worth = TUTTI_SECOND / 10; **at >= '0' && **at <= '9'; worth /= 10)
        nanoseconds += worth * (*(*at)++ - '0');
    return nanoseconds;
}

static bool take_date(const char **at, tutti_time_t *time)
{
    int year = 0;
    int month = 0;
    int day = 0;
    if (!take_number(at, 4, 4, &year) || !take(at, "-/.") || !take_number(at, 1, 2, &month) ||
        !take(at, "-/.") || !take_number(at, 1, 2, &day) || year < FIRST_YEAR || year > LAST_YEAR)
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *time = timegm(&date) * TUTTI_SECOND;
    return date.tm_mon == month - 1 && date.tm_mday == day; // timegm moves 30 February into March
}

// Alone, "5:30" may be hours or minutes, so seconds may be left out only after a date.
static bool take_time_of_day(const char **at, bool after_date, tutti_time_t *time)
{
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    if (!take_number(at, 1, after_date ? 2 : 5, &hours) || !take(at, ":") ||
        !take_number(at, 2, 2, &minutes))
        return false;
    bool has_seconds = take(at, ":");
    if (has_seconds ? !take_number(at, 2, 2, &seconds) : !after_date)
        return false;
    *time += hours * HOUR + minutes * MINUTE + seconds * TUTTI_SECOND;
    *time += has_seconds ? take_fraction(at) : 0;
    return minutes < 60 && seconds <= 60 && (hours < 24 || !after_date);
}

static bool take_offset(const char **at, tutti_time_t *time)
{
    take(at, " ");
    int sign = **at == '-' ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if (strncmp(*at, UTC, strlen(UTC)) == 0)
        *at += strlen(UTC);
    if (take(at, "Zz") || !take(at, "+-"))
        return true;
    if (take_number(at, 4, 4, &minutes)) {
        hours = minutes / 100;
        minutes %= 100;
    } else if (!take_number(at, 2, 2, &hours) ||
               (take(at, ":") && !take_number(at, 2, 2, &minutes))) {
        return false;
    }
    *time -= sign * (hours * HOUR + minutes * MINUTE);
    return *time >= 0;
}

bool clock_has_date(const char *cell)
{
    int part;
    if (!take_number(&cell, 1, 4, &part))
        return false;
    const char mark[] = {*cell, '\0'};
    return take(&cell, "-/.") && take_number(&cell, 1, 2, &part) && take(&cell, mark);
}

bool clock_is_meant(const char *cell)
{
    return strchr(cell, ':') || clock_has_date(cell);
}

const char *clock_read(const char *cell, tutti_time_t *time)
{
    const char *at = cell;
    *time = 0;
    if (strcasestr(cell, "am") || strcasestr(cell, "pm"))
        return "a time on the 12-hour clock; write it on the 24-hour clock, as in 13:05:07";
    if (!clock_has_date(cell))
        return take_time_of_day(&at, false, time) && *at == '\0'
                   ? NULL
                   : "not a time; write it as in 13:05:07.25 or 2024-03-01 13:05:07.25";
    bool sound =
        take_date(&at, time) &&
        (!take(&at, " Tt") || (take_time_of_day(&at, true, time) && take_offset(&at, time)));
    return sound && *at == '\0' ? NULL
                                : "not a date that reads one way only; write the year first, as in "
                                  "2024-03-01 13:05:07";
}
