#include "scenario/json.h"

#include "scenario/json_scan.h"
#include "scenario/path.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/number.h>

json_t *json_create(tutti_arena_t *arena, json_kind_t kind, place_t origin)
{
    json_t *value = tutti_arena_calloc(arena, 1, sizeof *value);
    *value = (json_t){.kind = kind, .file = origin.file, .line = origin.line};
    return value;
}

void json_append(json_t *parent, const char *key, json_t *child)
{
    child->key = key;
    child->parent = parent;
    child->index = parent->count++;
    if (parent->last)
        parent->last->next = child;
    else
        parent->first = child;
    parent->last = child;
}

void json_remove(json_t *child)
{
    json_t *parent = child->parent;
    json_t *sibling = parent->first;
    parent->first = NULL;
    parent->last = NULL;
    parent->count = 0;
    for (json_t *next; sibling; sibling = next) {
        next = sibling->next;
        sibling->next = NULL;
        if (sibling != child)
            json_append(parent, sibling->key, sibling);
    }
}

void json_replace(json_t *target, const json_t *value)
{
    json_t old = *target;
    *target = *value;
    target->key = old.key;
    target->index = old.index;
    target->parent = old.parent;
    target->next = old.next;
    for (json_t *child = target->first; child; child = child->next)
        child->parent = target;
}

json_t *json_find(const json_t *object, const char *key)
{
    if (object->kind != JSON_OBJECT)
        return NULL;
    json_t *member = object->first;
    while (member && strcmp(member->key, key) != 0)
        member = member->next;
    return member;
}

json_t *json_member(const json_t *object, const char *key)
{
    json_t *member = json_find(object, key);
    return member && member->kind != JSON_NULL ? member : NULL;
}

static int compare_members(const void *left, const void *right)
{
    const json_t *a = *(json_t *const *)left;
    const json_t *b = *(json_t *const *)right;
    int order = strcmp(a->key, b->key);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

json_t **json_sorted(const json_t *object)
{
    json_t **members = tutti_calloc(object->count, sizeof(json_t *));
    for (json_t *member = object->first; member; member = member->next)
        members[member->index] = member;
    qsort(members, object->count, sizeof(json_t *), compare_members);
    return members;
}

static void write_children(json_writer_t *writer, const json_t *parent)
{
    for (const json_t *child = parent->first; child; child = child->next)
        if (!child->tacit)
            json_write_tree(writer, child->key, child);
}

static void write_loose_number(json_writer_t *writer, const char *key, const char *text)
{
    int64_t whole;
    double real;
    if (!tutti_parse_int(text, strlen(text), &whole))
        json_write_int(writer, key, whole);
    else
        json_write_real(writer, key, tutti_parse_real(text, strlen(text), &real) ? NAN : real);
}

void json_write_tree(json_writer_t *writer, const char *key, const json_t *value)
{
    if (value->kind == JSON_OBJECT) {
        json_open_object(writer, key);
        write_children(writer, value);
        json_close_object(writer);
    } else if (value->kind == JSON_ARRAY) {
        json_open_array(writer, key);
        write_children(writer, value);
        json_close_array(writer);
    } else if (value->kind == JSON_TEXT) {
        json_write_text(writer, key, value->text);
    } else if (scan_is_literal(value->text, strlen(value->text))) {
        json_write_raw(writer, key, value->text);
    } else {
        write_loose_number(writer, key, value->text);
    }
}

// Cuts between characters, never within one.
static json_shown_t shorten(const char *text)
{
    json_shown_t shown;
    size_t length = strnlen(text, sizeof shown.text - sizeof "...");
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    (void)snprintf(shown.text, sizeof shown.text, "%.*s%s", (int)length, text,
                   text[length] ? "..." : "");
    return shown;
}

json_shown_t json_quote(const char *text)
{
    tutti_buffer_t quoted = {0};
    json_write_text(&(json_writer_t){.text = &quoted}, NULL, text);
    json_shown_t shown = shorten(tutti_buffer_text(&quoted));
    tutti_buffer_free(&quoted);
    return shown;
}

json_shown_t json_show(const json_t *value)
{
    if (value->kind == JSON_TEXT)
        return json_quote(value->text);
    if (value->kind == JSON_OBJECT)
        return shorten("an object");
    return shorten(value->kind == JSON_ARRAY ? "a list" : value->text);
}

place_t json_place(tutti_arena_t *arena, const json_t *value)
{
    tutti_buffer_t path = {0};
    path_of(value, &path);
    place_t place = {value->file, value->line, tutti_arena_strdup(arena, tutti_buffer_text(&path))};
    tutti_buffer_free(&path);
    return place;
}

bool json_blame(problem_t *problem, const json_t *value, const char *format, ...)
{
    tutti_arena_t arena = {0};
    tutti_buffer_t text = {0};
    va_list arguments;
    va_start(arguments, format);
    tutti_buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    problem_at(problem, json_place(&arena, value), "%s", tutti_buffer_text(&text));
    tutti_buffer_free(&text);
    tutti_arena_free(&arena);
    return false;
}
