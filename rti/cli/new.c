#include "base/file.h"
#include "base/pack.h"
#include "cli/command.h"
#include "cli/shell_word.h"
#include "scenario/scenario.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <tutti/kit/memory.h>

static const unsigned char source_template[] = {
#include "embedded/federate.c.inc"
};
static const unsigned char build_template[] = {
#include "embedded/CMakeLists.txt.in.inc"
};
static const unsigned char scenario_template[] = {
#include "embedded/scenario.json.in.inc"
};

typedef struct arguments {
    const char *folder;
} arguments_t;

static const option_t options[] = {
    {"name", OPTION_MEMBER(arguments_t, folder, OPTION_FOLDER),
     .flags = OPTION_OPERAND | OPTION_REQUIRED, .value = "NAME",
     .help = "The folder to make; the plugin is named after it"},
    {0},
};

typedef struct project {
    const char *folder, *name, *prefix;
} project_t;

static bool check_name(const char *name, problem_t *problem)
{
    // Targets of CMake's own, and the name that no federate may have.
    static const char *const taken[] = {"all",        "clean",         "help",       "install",
                                        "preinstall", "rebuild_cache", "edit_cache", "checkpoints"};
    if (!scenario_name_is_safe(name))
        return problem_set(problem, STATUS_BAD_INPUT,
                           "tutti new: \"%s\" cannot name a plugin; use " SAFE_NAME_RULE, name);
    for (size_t i = 0; i < TUTTI_COUNT(taken); i++)
        if (strcasecmp(name, taken[i]) == 0)
            return problem_set(problem, STATUS_BAD_INPUT,
                               "tutti new: the name \"%s\" is reserved; choose another", name);
    return true;
}

static bool is_empty_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0))
        entry = readdir(folder);
    bool empty = !entry;
    closedir(folder);
    return empty;
}

static bool make_folder(const char *path, problem_t *problem)
{
    if (mkdir(path, 0777) == 0)
        return true;
    if (errno != EEXIST)
        return file_write_failed(path, problem);
    return is_empty_folder(path) ||
           problem_set(problem, STATUS_BAD_INPUT,
                       "tutti new: %s exists already; choose another name, or move it away", path);
}

// The prefix stands within double quotes, where a backslash must go before each of `special`.
static void fill_in(const project_t *project, const char *template, const char *special,
                    tutti_buffer_t *text)
{
    while (*template) {
        if (strncmp(template, "@NAME@", strlen("@NAME@")) == 0) {
            tutti_buffer_add_text(text, project->name);
            template += strlen("@NAME@");
        } else if (strncmp(template, "@PREFIX@", strlen("@PREFIX@")) == 0) {
            for (const char *at = project->prefix; *at; at++)
                tutti_buffer_printf(text, "%s%c", strchr(special, *at) ? "\\" : "", *at);
            template += strlen("@PREFIX@");
        } else {
            tutti_buffer_add(text, template ++, 1);
        }
    }
}

static bool write_file(const project_t *project, const char *name, const unsigned char *template,
                       const char *special, problem_t *problem)
{
    tutti_buffer_t text = {0};
    fill_in(project, (const char *)template, special, &text);
    char *path = tutti_format("%s/%s", project->folder, name);
    bool written = file_replace(path, bytes_of(&text), false, problem);
    free(path);
    tutti_buffer_free(&text);
    return written;
}

static bool write_project(const project_t *project, problem_t *problem)
{
    char *source = tutti_format("%s.c", project->name);
    bool written = write_file(project, source, source_template, "", problem) &&
                   write_file(project, "CMakeLists.txt", build_template, "\\\"$", problem) &&
                   write_file(project, "scenario.json", scenario_template, "\\\"", problem);
    free(source);
    return written;
}

static void print_next_steps(const project_t *project)
{
    const char *folder = project->folder;
    char *word = shell_word(folder);
    char *program = shell_word(program_invocation_name);
    printf("Made %s/%s.c, with its CMakeLists.txt and scenario.json. To build and run it:\n\n"
           "  cmake -S %s -B %s/build && cmake --build %s/build\n"
           "  %s run %s/scenario.json\n",
           folder, project->name, word, word, word, program, word);
    free(program);
    free(word);
}

static bool run(const void *given, problem_t *problem)
{
    char *folder = tutti_strdup(((const arguments_t *)given)->folder);
    for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/'; length--)
        folder[length - 1] = '\0';
    const char *slash = strrchr(folder, '/');
    char *prefix = file_install_prefix();
    project_t project = {folder, slash ? slash + 1 : folder, prefix};
    bool made = check_name(project.name, problem) && make_folder(folder, problem) &&
                write_project(&project, problem);
    if (made)
        print_next_steps(&project);
    free(prefix);
    free(folder);
    return made;
}

static const char *const examples[] = {"tutti new beacon", NULL};

const command_t new_command = {
    .name = "new",
    .summary = "Start a federate of your own",
    .description = "Makes a folder with a small federate in C, its CMakeLists.txt and a scenario. "
                   "It builds and runs as it is.",
    .examples = examples,
    .options = options,
    .arguments_size = sizeof(arguments_t),
    .run = run,
};
