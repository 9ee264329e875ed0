#include "results/report/report.h"
#include "base/file.h"
#include "cli/command.h"
#include "cli/run_display.h"
#include "cli/scenario_arguments.h"
#include "launch/account.h"
#include "launch/sweep/sweep.h"
#include "results/checkpoint.h"
#include "results/report/page.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct arguments {
    const char *folder;
    option_list_t plugin_folders;
} arguments_t;

static const option_t options[] = {
    {"folder", OPTION_MEMBER(arguments_t, folder, OPTION_FOLDER),
     .flags = OPTION_OPERAND | OPTION_REQUIRED, .value = "DIR", .help = "The run's results folder"},
    {"plugins", OPTION_MEMBER(arguments_t, plugin_folders, OPTION_GROUP),
     .members = plugin_path_options},
    {0},
};

static bool read_checkpoint(const arguments_t *arguments, tutti_buffer_t *data, problem_t *problem)
{
    run_options_t run_options = {.folder = arguments->folder,
                                 .plugin_folders = arguments->plugin_folders.items,
                                 .plugin_folder_count = arguments->plugin_folders.count};
    run_t *run;
    if (!run_inspect(&run_options, &run, problem))
        return false;
    bool read = account_report_data(run, NULL, data, problem);
    if (read)
        display_state(run);
    run_close(run);
    return read;
}

static bool read_state(const arguments_t *arguments, tutti_buffer_t *data, problem_t *problem)
{
    const char *folder = arguments->folder;
    if (!folder_is_finished(folder) && checkpoint_latest(folder, UINT64_MAX) > 0)
        return read_checkpoint(arguments, data, problem);
    if (folder_holds(folder, ACCOUNT_FILE))
        return report_data_of_folder(folder, data, problem);
    if (folder_holds(folder, SWEEP_FILE))
        return problem_at(problem, (place_t){.file = folder},
                          "this is a sweep, not a run; name a folder in its runs/, or repeat the "
                          "\"tutti sweep\" command to write the sweep's report again");
    return problem_at(problem, (place_t){.file = folder},
                      "there are no results of a run here, and no checkpoint; check the path, or "
                      "watch a run with --serve");
}

static bool run(const void *given, problem_t *problem)
{
    const arguments_t *arguments = given;
    tutti_buffer_t data = {0};
    tutti_buffer_t page = {0};
    char *path = tutti_format("%s/" REPORT_FILE, arguments->folder);
    bool done = read_state(arguments, &data, problem);
    if (done)
        page_write(PAGE_OF_RUN, tutti_buffer_text(&data), &page);
    done = done && file_replace(path, bytes_of(&page), false, problem);
    if (done)
        printf("Report: %s\n", path);
    free(path);
    tutti_buffer_free(&page);
    tutti_buffer_free(&data);
    return done;
}

const command_t report_command = {
    .name = "report",
    .summary = "Write a run's report again, or as of its last checkpoint",
    .description =
        "Writes report.html from the files in a results folder. Of a run that was killed "
        "or is still under way, it shows the state at the last checkpoint.",
    .options = options,
    .arguments_size = sizeof(arguments_t),
    .run = run,
};
