#include "cli/shell_word.h"

#include <string.h>
#include <tutti/kit/buffer.h>

char *shell_word(const char *path)
{
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
    const char *quote = path[strspn(path, PLAIN)] == '\0' ? "" : "'";
    tutti_buffer_t word = {0};
    tutti_buffer_printf(&word, "%s%s", quote, *path == '-' ? "./" : "");
    for (; *path; path++)
        tutti_buffer_printf(&word, "%c%s", *path, *path == '\'' ? "\\''" : "");
    tutti_buffer_add_text(&word, quote);
    return tutti_buffer_text(&word);
}
