// Paths in commands that the user may paste into a shell.
#ifndef RTI_CLI_SHELL_WORD_H
#define RTI_CLI_SHELL_WORD_H

// Quoted if need be, and never like an option. The caller frees it.
char *shell_word(const char *path);

#endif
