// Command-line arguments, described as tables. Parsing, help, the man page and shell completion all
// come from the same rows.
#ifndef RTI_CLI_OPTIONS_H
#define RTI_CLI_OPTIONS_H

#include "base/problem.h"

#include <tutti/description.h>
#include <tutti/kit/array.h>
#include <tutti/kit/memory.h>

// What an option holds, and the C type that stores it.
typedef enum option_type {
    OPTION_SWITCH = 1, // bool; takes no value
    OPTION_TEXT,       // const char *
    OPTION_FILE,       // const char *; completed as a file
    OPTION_FOLDER,     // const char *; completed as a folder, and has no slash at its end
    OPTION_NUMBER,     // uint32_t, from `least` to `most`
    OPTION_TIME,       // tutti_time_t above 0, or "never"; a bare number is seconds
    OPTION_CHOICE,     // int or an enum: an index into `choices`
    OPTION_GROUP,      // a struct, described by the table `members`
} option_type_t;

enum {
    OPTION_OPERAND = 1 << 0, // given by position, not by name
    OPTION_REQUIRED = 1 << 1,
    OPTION_REPEATS = 1 << 2, // of a text, file or folder: stored as option_list_t
    OPTION_HIDDEN = 1 << 3,  // for Tutti's own child processes: left out of the help
};

typedef TUTTI_ARRAY(const char *) option_list_t;

// Starts a row whose value goes to a member of the command's struct of arguments:
//     {"out", OPTION_MEMBER(arguments_t, out, OPTION_FOLDER), .value = "DIR", .help = "..."}
#define OPTION_MEMBER(owner, member, member_type)                                                  \
    .type = (member_type), .offset = offsetof(owner, member), .size = sizeof(((owner *)0)->member)

// A table ends with {0}. An option that is left out and has no fallback stays all zeros.
typedef struct option {
    const char *name; // without the dashes
    option_type_t type;
    uint32_t offset, size;
    uint32_t flags;
    const char *value;          // what the help calls the value, such as "DIR"
    const char *help;           // one line
    const char *fallback;       // the value if the option is left out
    const char *implied;        // the value if no number follows the option, as in "--serve"
    uint32_t least, most;       // of a number; `most` 0 is no limit
    const char *const *choices; // ends with NULL
    const struct option *members;
} option_t;

typedef TUTTI_ARRAY(option_t) option_rows_t;

// Appends a table's rows, with each group replaced by its members.
void options_flatten(const option_t *table, option_rows_t *rows);

// Fills a zeroed struct from `words`, which end with NULL. They and the arena must outlive it.
// Takes "--name value" and "--name=value"; after "--" all are operands. Call options_free
// afterwards, on failure too.
bool options_parse(const option_t *table, char *const *words, void *arguments, tutti_arena_t *arena,
                   problem_t *problem);
void options_free(const option_t *table, void *arguments);

#endif
