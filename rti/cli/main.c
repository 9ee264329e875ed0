#include "cli/help.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/abi.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/text.h>

// clang-format off
const command_t *const commands[] = {
    &run_command,
    &resume_command,
    &report_command,
    &sweep_command,
    &rti_command,
    &host_command,
    &certs_command,
    &check_command,
    &analyze_command,
    &partition_command,
    &calibrate_command,
    &plugins_command,
    &new_command,
    &help_command,
    NULL,
};
// clang-format on

const command_t *command_find(const char *name, problem_t *problem)
{
    tutti_suggestion_t suggestion = {.wrong = name};
    for (const command_t *const *command = commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0)
            return *command;
        if (!(*command)->hidden)
            tutti_suggest(&suggestion, (*command)->name);
    }
    if (strstr(name, ".json"))
        problem_set(problem, STATUS_BAD_INPUT,
                    "tutti: the command is missing; did you mean \"tutti run %s\"?", name);
    else if (suggestion.best)
        problem_set(problem, STATUS_BAD_INPUT, "tutti: no command \"%s\"; did you mean \"%s\"?",
                    name, suggestion.best);
    else
        problem_set(problem, STATUS_BAD_INPUT,
                    "tutti: no command \"%s\"; \"tutti --help\" lists them", name);
    return NULL;
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool parse_and_run(const command_t *command, char *const *words, problem_t *problem)
{
    for (char *const *word = words; *word && strcmp(*word, "--") != 0; word++) {
        if (is_help(*word)) {
            help_print_command(command);
            return true;
        }
    }
    void *arguments = tutti_calloc(1, command->arguments_size);
    tutti_arena_t arena = {0};
    bool done = options_parse(command->options, words, arguments, &arena, problem);
    if (done)
        done = command->run(arguments, problem);
    else
        problem_set(problem, STATUS_BAD_INPUT, "tutti %s: %s", command->name, problem->text);
    options_free(command->options, arguments);
    tutti_arena_free(&arena);
    free(arguments);
    return done;
}

static bool dispatch(char *const *words, problem_t *problem)
{
    if (!words[0]) {
        help_print_overview();
        return problem_set(problem, STATUS_BAD_INPUT, "%s", "");
    }
    if (is_help(words[0]))
        return parse_and_run(&help_command, words + 1, problem);
    if (strcmp(words[0], "--version") == 0) {
        printf("tutti %s (plugin ABI %d)\n", TUTTI_VERSION, TUTTI_ABI_VERSION);
        return true;
    }
    const command_t *command = command_find(words[0], problem);
    return command && parse_and_run(command, words + 1, problem);
}

// Output that went to a full disk must not pass for success.
static bool flush_output(problem_t *problem)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    return problem_set(problem, STATUS_FAILED, "tutti: cannot write to standard output: %s",
                       strerror(errno));
}

int main(int argc, char **argv)
{
    problem_t problem = {.status = STATUS_FAILED};
    if (argc > 0 && dispatch(argv + 1, &problem) && flush_output(&problem))
        return STATUS_OK;
    (void)fflush(stdout);
    if (*problem.text)
        (void)fprintf(stderr, "%s\n", problem.text);
    return (int)problem.status;
}
