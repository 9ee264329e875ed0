// A results folder, held by one run. Files grow as hidden drafts, and appear together at the end.
#ifndef RTI_RESULTS_FOLDER_H
#define RTI_RESULTS_FOLDER_H

#include "base/problem.h"

#include <tutti/description.h>
#include <tutti/kit/map.h>

#define SUMMARY_FILE "summary.json"
#define ACCOUNT_FILE "run.json"
#define TRACE_FILE "trace.jsonl"
#define REPORT_FILE "report.html"
#define SERIES_FILE "series.csv"
#define CHECKPOINT_FOLDER "checkpoints"

typedef struct folder {
    char *path;
    tutti_names_t drafts; // the paths, within the folder, under which they will appear
    int lock;
    uint32_t levels_made; // how many folders of `path` the claim had to make
} folder_t;

// Makes the folder if need be, and locks it. Unless `may_hold_files`, it must be empty.
bool folder_claim(const char *path, bool may_hold_files, folder_t **folder, problem_t *problem);
// Claims a new folder under results/, named after the scenario and the time of day.
bool folder_claim_new(const char *scenario_name, folder_t **folder, problem_t *problem);
// Drops the drafts, and removes the folders that the claim made if they are empty. Takes NULL too.
void folder_release(folder_t *folder);

// Letters, digits, '_', '-' and '.', but not "." or "..": a name that stays within its folder.
bool folder_name_is_safe(const char *name);
// Whether it is the trace or FEDERATE/FILE.
bool folder_path_is_output(const char *path);

// Appends to the draft of `path`, which is NAME or NAME/NAME. No file stays open.
bool folder_draft(folder_t *folder, const char *path, tutti_bytes_t contents, problem_t *problem);
void folder_drop_drafts(folder_t *folder);

// Puts the drafts in place of the earlier results. run.json comes first, so that it lists whatever
// is there if the process is killed, and summary.json last.
bool folder_publish(folder_t *folder, problem_t *problem);

// Makes the published files outlast a loss of power. It can take long on a busy disk.
void folder_sync(const folder_t *folder);

// Removes the results of an earlier run: the files that its run.json lists, and no one else's.
void folder_remove_results(const folder_t *folder);

bool folder_holds(const char *path, const char *name);
// Whether the folder holds the results of a run that went to its end.
bool folder_is_finished(const char *path);

#endif
