// A pass over JSON text before cJSON sees it. cJSON rounds numbers to doubles, may refuse those of
// over 63 characters, cuts text at \u0000, takes some text that is not JSON, recurses deeply,
// points past a key that is not text, and knows no lines, comments or trailing commas.
#ifndef RTI_SCENARIO_JSON_SCAN_H
#define RTI_SCENARIO_JSON_SCAN_H

#include "base/problem.h"

#include <tutti/kit/buffer.h>

enum { JSON_MAX_DEPTH = 128 };

typedef struct scan_limits {
    size_t depth; // up to JSON_MAX_DEPTH
    size_t tokens;
} scan_limits_t;

#define SCENARIO_LIMITS ((scan_limits_t){.depth = 64, .tokens = 16000000})

// A bracket, comma, colon, string or literal. Its first byte tells which.
typedef struct token {
    uint32_t offset, length, line;
} token_t;

typedef struct scan {
    const char *text;
    // For cJSON, with the offsets of `text`: each number is 0, and comments and trailing commas are
    // blank.
    char *plain;
    TUTTI_ARRAY(token_t) tokens;
    const char *fault; // the start of the token at which the scan failed, or NULL
} scan_t;

// Succeeds if the tokens are sound, the brackets match, and nothing follows the first value. Call
// scan_free after a failure too.
bool scan_json(scan_t *scan, const char *text, place_t origin, scan_limits_t limits,
               problem_t *problem);
void scan_free(scan_t *scan);

// Whether the bytes are exactly a JSON number, true, false or null.
bool scan_is_literal(const char *text, size_t length);

#endif
