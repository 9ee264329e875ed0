// Writes CSV as RFC 4180 has it, with "\n" line ends.
#ifndef TUTTI_KIT_CSV_H
#define TUTTI_KIT_CSV_H

#include <stdbool.h>
#include <tutti/description.h>
#include <tutti/kit/buffer.h>

// All zeros is an empty table. The owner may take `text` and set its size to 0 at any time, and
// frees it with tutti_buffer_free.
typedef struct tutti_csv {
    tutti_buffer_t text;
    bool in_row;
} tutti_csv_t;

// Quotes where needed. Text that a spreadsheet would run as a formula gets a leading apostrophe.
void tutti_csv_text(tutti_csv_t *csv, const char *text);
void tutti_csv_int(tutti_csv_t *csv, int64_t value);
// An empty cell if the value is not finite.
void tutti_csv_real(tutti_csv_t *csv, double value);
// In seconds.
void tutti_csv_time(tutti_csv_t *csv, tutti_time_t time);
void tutti_csv_end_row(tutti_csv_t *csv);

#endif
