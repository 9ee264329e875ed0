#include "results/report/report.h"

#include "base/file.h"
#include "results/report/sketch.h"
#include "results/stored.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE_BYTES = 1 << 16 };

typedef struct album {
    tutti_names_t federates;
    TUTTI_ARRAY(sketch_t *) sketches; // by the same index
} album_t;

static album_t album_for(const json_t *legend)
{
    album_t album = {0};
    for (const json_t *entry = stored_first(legend); entry; entry = entry->next) {
        bool is_new = entry->key && folder_name_is_safe(entry->key) &&
                      tutti_names_add(&album.federates, entry->key, strlen(entry->key)) ==
                          album.sketches.count;
        if (is_new)
            *TUTTI_APPEND(&album.sketches) = sketch_create();
    }
    return album;
}

// Empties the album.
static void write_data(album_t *album, const char *account, const char *summary,
                       tutti_buffer_t *data)
{
    json_writer_t writer = {.text = data};
    json_open_object(&writer, NULL);
    json_write_raw(&writer, "run", account);
    json_write_raw(&writer, "summary", summary);
    json_open_object(&writer, "series");
    for (size_t i = 0; i < album->sketches.count; i++) {
        sketch_write(album->sketches.items[i], &writer, album->federates.list.items[i]);
        sketch_destroy(album->sketches.items[i]);
    }
    json_close_object(&writer);
    json_close_object(&writer);
    free(album->sketches.items);
    tutti_names_free(&album->federates);
}

static bool feed_piece(void *reader, const char *path, tutti_bytes_t piece, problem_t *problem)
{
    (void)problem;
    album_t *album = reader;
    const char *slash = strchr(path, '/');
    if (!slash || strcmp(slash + 1, SERIES_FILE) != 0)
        return true;
    size_t index = tutti_names_find(&album->federates, path, (size_t)(slash - path));
    if (index != TUTTI_NO_NAME)
        sketch_feed(album->sketches.items[index], piece);
    return true;
}

bool report_data_of_results(results_t *results, const char *account, const char *legend,
                            tutti_buffer_t *data, problem_t *problem)
{
    stored_t parsed = {0};
    (void)json_parse_own(&parsed.arena, legend, (place_t){0}, &parsed.root, problem);
    album_t album = album_for(parsed.root);
    stored_free(&parsed);
    bool replayed = journal_replay(results->journal, feed_piece, &album, problem);
    tutti_buffer_t summary = {0};
    results_summary(results, &summary);
    write_data(&album, account, tutti_buffer_text(&summary), data);
    tutti_buffer_free(&summary);
    return replayed;
}

// A series that is missing leaves its charts empty.
static void feed_file(sketch_t *sketch, const char *folder, const char *federate)
{
    char *path = tutti_format("%s/%s/" SERIES_FILE, folder, federate);
    FILE *file = fopen(path, "rbe");
    free(path);
    if (!file)
        return;
    char piece[PIECE_BYTES];
    for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;)
        sketch_feed(sketch, (tutti_bytes_t){piece, size});
    (void)fclose(file);
}

// As compact JSON, whatever an editor has made of the file; "null" if there was none.
static char *text_of(const stored_t *stored)
{
    tutti_buffer_t text = {0};
    if (stored->root)
        json_write_tree(&(json_writer_t){.text = &text}, NULL, stored->root);
    else
        tutti_buffer_add_text(&text, "null");
    return tutti_buffer_text(&text);
}

bool report_data_of_folder(const char *folder, tutti_buffer_t *data, problem_t *problem)
{
    stored_t account;
    stored_t summary = {0};
    if (!stored_read(folder, ACCOUNT_FILE, &account, problem))
        return false;
    bool read = !folder_holds(folder, SUMMARY_FILE) || // a run that failed has none
                stored_read(folder, SUMMARY_FILE, &summary, problem);
    if (read) {
        album_t album = album_for(stored_member(account.root, "legend"));
        for (size_t i = 0; i < album.sketches.count; i++)
            feed_file(album.sketches.items[i], folder, album.federates.list.items[i]);
        char *texts[] = {text_of(&account), text_of(&summary)};
        write_data(&album, texts[0], texts[1], data);
        free(texts[0]);
        free(texts[1]);
    }
    stored_free(&account);
    stored_free(&summary);
    return read;
}
