// Taking and leaving a results folder.
#include "results/folder.h"

#include "base/file.h"
#include "results/checkpoint.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <tutti/kit/memory.h>
#include <unistd.h>

#define LOCK_FILE ".tutti-lock"

enum { MOST_STEM_BYTES = 48 };

// Makes the folder and those above it, and counts them.
static bool make_folders(const char *path, uint32_t *levels_made)
{
    if (mkdir(path, 0777) == 0) {
        ++*levels_made;
        return true;
    }
    const char *slash = strrchr(path, '/');
    if (errno != ENOENT || !slash || slash == path)
        return errno == EEXIST;
    char *parent = tutti_strndup(path, (size_t)(slash - path));
    bool made = make_folders(parent, levels_made);
    free(parent);
    if (made && mkdir(path, 0777) == 0)
        ++*levels_made;
    else if (errno != EEXIST)
        return false;
    return made;
}

static bool is_same_file(int descriptor, const char *path)
{
    struct stat opened;
    struct stat named;
    return fstat(descriptor, &opened) == 0 && stat(path, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

// The lock ends with the process, so a killed run leaves none. On a file system without locks the
// run goes ahead unguarded. A holder removes the file as it leaves, hence the test of its identity.
static bool take_lock(folder_t *folder, problem_t *problem)
{
    char *path = tutti_format("%s/" LOCK_FILE, folder->path);
    int lock = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (lock < 0) {
        file_write_failed(folder->path, problem);
    } else if ((flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
               !is_same_file(lock, path)) {
        problem_at(problem, (place_t){.file = folder->path},
                   "another run is using this folder; wait for it to end, or use another folder");
        (void)close(lock);
    } else {
        folder->lock = lock;
    }
    free(path);
    return folder->lock >= 0;
}

static bool check_empty(const char *path, problem_t *problem)
{
    DIR *listing = opendir(path);
    if (!listing)
        return file_write_failed(path, problem);
    const struct dirent *entry = readdir(listing);
    while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
                     strcmp(entry->d_name, LOCK_FILE) == 0))
        entry = readdir(listing);
    bool empty = entry == NULL;
    (void)closedir(listing);
    if (empty)
        return true;
    place_t place = {.file = path};
    if (checkpoint_latest(path, UINT64_MAX) > 0 && !folder_is_finished(path))
        return problem_at(problem, place,
                          "the folder holds a run that has not finished; go on with \"tutti "
                          "resume\", choose another with --out, or add --force to start again");
    return problem_at(problem, place,
                      "the folder is not empty; choose another with --out, or add --force to "
                      "replace the results in it");
}

static folder_t *folder_at(const char *path)
{
    folder_t *folder = tutti_calloc(1, sizeof *folder);
    *folder = (folder_t){.path = tutti_strdup(path), .lock = -1};
    return folder;
}

static bool make(folder_t *folder, problem_t *problem)
{
    if (!make_folders(folder->path, &folder->levels_made))
        return file_write_failed(folder->path, problem);
    struct stat status;
    if (stat(folder->path, &status) == 0 && !S_ISDIR(status.st_mode))
        return problem_at(problem, (place_t){.file = folder->path},
                          "this is a file; name a folder for the results");
    return true;
}

bool folder_claim(const char *path, bool may_hold_files, folder_t **folder, problem_t *problem)
{
    *folder = folder_at(path);
    if (make(*folder, problem) && take_lock(*folder, problem) &&
        (may_hold_files || check_empty((*folder)->path, problem)))
        return true;
    folder_release(*folder);
    *folder = NULL;
    return false;
}

// "results/outbreak-20250131-142500", whatever the scenario's name holds.
static char *new_path_for(const char *scenario_name)
{
    char *stem = tutti_strndup(scenario_name, strnlen(scenario_name, MOST_STEM_BYTES));
    for (char *at = stem; *at; at++)
        if (*at == '.' || !folder_name_is_safe((char[]){*at, '\0'}))
            *at = '_';
    time_t now = time(NULL);
    struct tm local = {0};
    char moment[32];
    (void)localtime_r(&now, &local);
    (void)strftime(moment, sizeof moment, "%Y%m%d-%H%M%S", &local);
    char *path = tutti_format("results/%s-%s", stem, moment);
    free(stem);
    return path;
}

bool folder_claim_new(const char *scenario_name, folder_t **folder, problem_t *problem)
{
    char *first_choice = new_path_for(scenario_name);
    *folder = folder_at(first_choice);
    bool made = make(*folder, problem);
    for (uint32_t serial = 2; made && (*folder)->levels_made == 0; serial++) {
        free((*folder)->path);
        (*folder)->path = tutti_format("%s-%u", first_choice, serial);
        made = make(*folder, problem);
    }
    free(first_choice);
    if (made && take_lock(*folder, problem))
        return true;
    folder_release(*folder);
    *folder = NULL;
    return false;
}

static void drop_lock(const folder_t *folder)
{
    char *path = tutti_format("%s/" LOCK_FILE, folder->path);
    (void)unlink(path);
    (void)close(folder->lock);
    free(path);
}

void folder_release(folder_t *folder)
{
    if (!folder)
        return;
    if (folder->lock >= 0) {
        folder_drop_drafts(folder);
        drop_lock(folder);
    }
    for (uint32_t level = 0; level < folder->levels_made && rmdir(folder->path) == 0; level++) {
        char *slash = strrchr(folder->path, '/');
        *(slash ? slash : folder->path) = '\0';
    }
    free(folder->path);
    free(folder);
}
