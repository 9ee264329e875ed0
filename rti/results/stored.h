// Reads back a JSON file that Tutti wrote.
#ifndef RTI_RESULTS_STORED_H
#define RTI_RESULTS_STORED_H

#include "scenario/json.h"

typedef struct stored {
    tutti_arena_t arena;
    json_t *root;
} stored_t;

// It refuses a file from a later format. A failure leaves `stored` all zeros.
bool stored_read(const char *folder, const char *name, stored_t *stored, problem_t *problem);
void stored_free(stored_t *stored);

// The rest take NULL for a value that is missing, and any value in place of the kind that they ask
// for, since the file may have been edited.

// NULL if there is no such member, or it is null.
const json_t *stored_member(const json_t *object, const char *key);
// The first member or item, or NULL. Each leads to the next by `next`.
const json_t *stored_first(const json_t *container);
// NULL unless the member is text.
const char *stored_text(const json_t *object, const char *key);
// Whether the member is there, and is `flag`.
bool stored_flag_is(const json_t *object, const char *key, bool flag);
// NaN unless the value is a number.
double stored_number(const json_t *value);

#endif
