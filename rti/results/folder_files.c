// Drafting, publishing and removing the files of a results folder.
#include "results/folder.h"

#include "base/file.h"
#include "results/stored.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <tutti/kit/memory.h>
#include <unistd.h>

#define DRAFT_PREFIX ".tutti-draft-"

bool folder_name_is_safe(const char *name)
{
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.");
    return length > 0 && length <= NAME_MAX && name[length] == '\0' && strcmp(name, ".") != 0 &&
           strcmp(name, "..") != 0;
}

bool folder_path_is_output(const char *path)
{
    const char *slash = strchr(path, '/');
    if (!slash)
        return strcmp(path, TRACE_FILE) == 0;
    char *owner = tutti_strndup(path, (size_t)(slash - path));
    bool safe = folder_name_is_safe(owner) && folder_name_is_safe(slash + 1);
    free(owner);
    return safe;
}

static char *draft_path(const folder_t *folder, size_t index)
{
    return tutti_format("%s/" DRAFT_PREFIX "%zu", folder->path, index);
}

static bool report_unwritten(const folder_t *folder, const char *path, problem_t *problem)
{
    int error = errno;
    char *whole = tutti_format("%s/%s", folder->path, path);
    errno = error;
    file_write_failed(whole, problem);
    free(whole);
    return false;
}

bool folder_draft(folder_t *folder, const char *path, tutti_bytes_t contents, problem_t *problem)
{
    size_t known = folder->drafts.list.count;
    size_t index = tutti_names_add(&folder->drafts, path, strlen(path));
    char *draft = draft_path(folder, index);
    int mode = index == known ? O_CREAT | O_TRUNC : O_APPEND;
    int descriptor = open(draft, O_WRONLY | O_NOFOLLOW | O_CLOEXEC | mode, 0666);
    free(draft);
    if (descriptor < 0)
        return report_unwritten(folder, path, problem);
    bool written = file_write_all(descriptor, contents);
    return (close(descriptor) == 0 && written) || report_unwritten(folder, path, problem);
}

// Goes by the listing, so as to find the drafts of a run that was killed as well.
void folder_drop_drafts(folder_t *folder)
{
    tutti_names_free(&folder->drafts);
    folder->drafts = (tutti_names_t){0};
    DIR *listing = opendir(folder->path);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (strncmp(entry->d_name, DRAFT_PREFIX, strlen(DRAFT_PREFIX)) == 0)
            (void)unlinkat(dirfd(listing), entry->d_name, 0);
    (void)closedir(listing);
}

static bool put_in_place(const folder_t *folder, size_t index, problem_t *problem)
{
    const char *path = folder->drafts.list.items[index];
    char *draft = draft_path(folder, index);
    char *whole = tutti_format("%s/%s", folder->path, path);
    if (strchr(path, '/')) {
        char *slash = strrchr(whole, '/');
        *slash = '\0';
        (void)mkdir(whole, 0777);
        *slash = '/';
    }
    bool placed = rename(draft, whole) == 0 || file_write_failed(whole, problem);
    free(whole);
    free(draft);
    return placed;
}

bool folder_publish(folder_t *folder, problem_t *problem)
{
    folder_remove_results(folder);
    size_t first = tutti_names_find(&folder->drafts, ACCOUNT_FILE, strlen(ACCOUNT_FILE));
    size_t last = tutti_names_find(&folder->drafts, SUMMARY_FILE, strlen(SUMMARY_FILE));
    if (first != TUTTI_NO_NAME && !put_in_place(folder, first, problem))
        return false;
    for (size_t i = 0; i < folder->drafts.list.count; i++)
        if (i != first && i != last && !put_in_place(folder, i, problem))
            return false;
    return last == TUTTI_NO_NAME || put_in_place(folder, last, problem);
}

// One call for the whole file system is far quicker than one for each of thousands of files.
void folder_sync(const folder_t *folder)
{
    (void)syncfs(folder->lock);
}

// Empty if it is missing or damaged.
static stored_t read_account(const char *folder_path)
{
    stored_t account;
    problem_t ignored;
    (void)stored_read(folder_path, ACCOUNT_FILE, &account, &ignored);
    return account;
}

static void remove_within(int folder, const char *owner, const char *name)
{
    int inner = openat(folder, owner, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (inner < 0)
        return;
    (void)unlinkat(inner, name, 0);
    (void)close(inner);
    (void)unlinkat(folder, owner, AT_REMOVEDIR);
}

// The list may have been edited, so it reaches no further than FEDERATE/FILE, and through no link.
static void remove_listed(int folder, const char *path)
{
    const char *slash = strchr(path, '/');
    if (!folder_path_is_output(path))
        return;
    if (!slash) {
        (void)unlinkat(folder, path, 0);
        return;
    }
    char *owner = tutti_strndup(path, (size_t)(slash - path));
    remove_within(folder, owner, slash + 1);
    free(owner);
}

void folder_remove_results(const folder_t *folder)
{
    int descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    (void)unlinkat(descriptor, SUMMARY_FILE, 0);
    (void)unlinkat(descriptor, REPORT_FILE, 0);
    stored_t account = read_account(folder->path);
    const json_t *files = stored_member(account.root, "files");
    for (const json_t *file = stored_first(files); file; file = file->next)
        if (file->kind == JSON_TEXT)
            remove_listed(descriptor, file->text);
    stored_free(&account);
    (void)unlinkat(descriptor, ACCOUNT_FILE, 0);
    (void)close(descriptor);
}

bool folder_holds(const char *path, const char *name)
{
    char *whole = tutti_format("%s/%s", path, name);
    bool found = access(whole, F_OK) == 0;
    free(whole);
    return found;
}

bool folder_is_finished(const char *path)
{
    stored_t account = read_account(path);
    bool finished =
        stored_flag_is(account.root, "partial", false) && folder_holds(path, SUMMARY_FILE);
    stored_free(&account);
    return finished;
}
