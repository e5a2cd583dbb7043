#include "bench/suites/each.h"

#include "bench/suites/variants.h"
#include "core/base/array.h"
#include "problems/problem.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"

#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WILDCARDS = 9 };

typedef struct span {
    const char *text;
    size_t size;
} span;

typedef struct walk {
    kb_document *document;
    const kb_yaml *entry, *written; /* without the keys read here; and the value of `each` */
    const char *folder;             /* the path before the first name that has a wildcard */
    const char *pattern;            /* the rest */
    span parts[1 + MAX_WILDCARDS];  /* $0, and what each wildcard matched */
    size_t wildcards;
    bool skips_unusable;
    const kb_log *log;
    const kb_yaml **maps;
    size_t count, capacity;
    size_t others;           /* files that hold no problem */
    const char *first_other; /* below the folder */
    size_t unreadable;
    kb_error *error;
} walk;

/* Two stars and a slash, at the start of a name. */
static bool is_any_folders(const char *pattern, const char *at)
{
    return (at == pattern || at[-1] == '/') && strncmp(at, "**/", 3) == 0;
}

/* Each wildcard takes as little as it can. */
static bool matches(const walk *w, const char *at, const char *path, span *part)
{
    for (; *at != '*'; at++, path++) {
        if (*at != *path || !*at)
            return *at == *path;
    }
    const bool folders = is_any_folders(w->pattern, at);
    for (size_t size = 0;; size++) {
        const bool may_end = !folders || size == 0 || path[size - 1] == '/';
        if (may_end && matches(w, at + (folders ? 3 : 1), path + size, part + 1)) {
            *part = (span){path, size};
            return true;
        }
        if (!path[size] || (!folders && path[size] == '/'))
            return false;
    }
}

static bool is_reference(const char *text)
{
    return text[0] == '$' && text[1] >= '0' && text[1] <= '9';
}

static kb_status fill_scalar(const walk *w, const kb_yaml **value)
{
    const char *written = (*value)->text;
    if (!strchr(written, '$'))
        return KB_OK;
    for (const char *at = written; *at; at++) {
        if (is_reference(at) && (size_t)(at[1] - '0') > w->wildcards)
            return kb_yaml_fail(*value, w->error, "there is no $%c: the pattern has %zu wildcard%s",
                                at[1], w->wildcards, w->wildcards == 1 ? "" : "s");
    }
    kb_text text = {0};
    for (const char *at = written; *at; at++) {
        const span part = is_reference(at) ? w->parts[*++at - '0'] : (span){at, 1};
        kb_text_append(&text, part.text, part.size);
    }
    kb_yaml *filled =
        text.failed ? NULL : kb_document_scalar(w->document, *value, kb_text_string(&text));
    kb_text_free(&text);
    if (!filled)
        return kb_fail_memory(w->error);
    if (strncmp(written, "$0", 2) == 0)
        filled->line = 0; /* it has its folder already, so kb_yaml_path is to add none */
    *value = filled;
    return KB_OK;
}

/* Copies only the branches that change, since there may be thousands of files. */
static kb_status fill(const walk *w, const kb_yaml **value)
{
    const kb_yaml *old = *value;
    kb_yaml *copy = NULL;
    for (size_t i = 0; i < old->count; i++) {
        const kb_yaml *item = old->items[i];
        KB_TRY(fill(w, &item));
        if (item == old->items[i])
            continue;
        if (!copy) {
            *value = copy = kb_document_value(w->document, old, old->kind, old->count);
            if (!copy)
                return kb_fail_memory(w->error);
            copy->count = old->count;
            copy->keys = old->keys;
            memcpy(copy->items, old->items, old->count * sizeof *old->items);
        }
        copy->items[i] = item;
    }
    return old->kind == KB_YAML_SCALAR ? fill_scalar(w, value) : KB_OK;
}

/* A slash in a label would read as PROBLEM/PLANNER. */
static kb_status name_after(const walk *w, const char *below, const kb_yaml **map)
{
    const char *stem = kb_stem_of(w->document, below);
    char *name = stem ? kb_document_printf(w->document, "%.*s%s",
                                           (int)(kb_base_name(below) - below), below, stem)
                      : NULL;
    if (!name)
        return kb_fail_memory(w->error);
    for (char *slash = name; (slash = strchr(slash, '/'));)
        *slash = '-';
    return kb_yaml_set_text(w->document, map, "name", name, w->written, w->error);
}

/* Reads it apart from the suite, whose files are all stored with the results. */
static kb_status try_reading(walk *w, const kb_yaml *map, const char *below, bool *usable)
{
    kb_document document = {0};
    kb_files files = {0};
    const kb_yaml *flat = NULL;
    const kb_status status = kb_problem_flatten(&document, &files, map, &flat, w->error);
    *usable = status == KB_OK && (kb_yaml_get(flat, "robot") || kb_yaml_get(flat, "moveit"));
    kb_files_free(&files);
    kb_document_free(&document);
    if (status == KB_BAD_INPUT) {
        w->unreadable++;
        kb_log_warning(w->log, "passed over %s: %s", below, w->error->message);
        return KB_OK;
    }
    if (status == KB_OK && !*usable && w->others++ == 0) {
        w->first_other = kb_document_printf(w->document, "%s", below);
        return w->first_other ? KB_OK : kb_fail_memory(w->error);
    }
    return status;
}

static kb_status take_file(walk *w, const char *path, const char *below)
{
    if (!matches(w, w->pattern, below, w->parts + 1) || !kb_is_regular_file(path) ||
        kb_same_file(path, w->written->file))
        return KB_OK;
    const kb_yaml *map = w->entry;
    bool usable = true;
    w->parts[0] = (span){path, strlen(path)};
    KB_TRY(fill(w, &map));
    if (map == w->entry)
        return kb_yaml_fail(w->written, w->error,
                            "each: nothing in this entry takes the file; add \"use: $0\"");
    if (w->skips_unusable)
        KB_TRY(try_reading(w, map, below, &usable));
    if (!usable)
        return KB_OK;
    if (!kb_yaml_get(map, "name"))
        KB_TRY(name_after(w, below, &map));
    if (w->count == KB_MAX_VARIANTS)
        return kb_yaml_fail(w->written, w->error,
                            "this takes the suite past the limit of %d problems", KB_MAX_VARIANTS);
    if (!KB_RESERVE(w->maps, w->capacity, w->count + 1))
        return kb_fail_memory(w->error);
    w->maps[w->count++] = map;
    return KB_OK;
}

static int by_name(const FTSENT **first, const FTSENT **second)
{
    return strcmp((*first)->fts_name, (*second)->fts_name);
}

/* Whether a match could lie in a folder this deep. */
static bool reaches(const char *pattern, int level)
{
    for (const char *at = pattern; *at && level > 0; at++) {
        if (is_any_folders(pattern, at))
            return true;
        level -= *at == '/';
    }
    return level == 0;
}

static kb_status visit(walk *w, FTS *tree, FTSENT *found)
{
    const bool hidden = found->fts_level > 0 && found->fts_name[0] == '.';
    if (hidden || (found->fts_info == FTS_D && !reaches(w->pattern, found->fts_level))) {
        fts_set(tree, found, FTS_SKIP);
        return KB_OK;
    }
    if (found->fts_info == FTS_DNR || found->fts_info == FTS_ERR ||
        (found->fts_info == FTS_NS && found->fts_level == 0))
        return kb_yaml_fail(w->written, w->error, "cannot read %.300s: %s", found->fts_path,
                            strerror(found->fts_errno));
    if (found->fts_info != FTS_F || found->fts_level == 0)
        return KB_OK;
    const char *below = found->fts_path + strlen(w->folder);
    return take_file(w, found->fts_path, below + strspn(below, "/"));
}

/* Follows links, but not round a circle. */
static kb_status walk_folder(walk *w)
{
    FTS *tree = fts_open((char *[]){(char *)w->folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_name);
    if (!tree)
        return kb_fail_memory(w->error);
    kb_status status = KB_OK;
    while (status == KB_OK) {
        errno = 0;
        FTSENT *found = fts_read(tree);
        if (!found) {
            status = errno == ENOMEM ? kb_fail_memory(w->error) : KB_OK;
            break;
        }
        status = visit(w, tree, found);
    }
    fts_close(tree);
    return status;
}

/* Only what the user wrote is a pattern, not the folder that it is relative to. */
static kb_status read_pattern(walk *w)
{
    KB_TRY(kb_yaml_expect(w->written, KB_YAML_SCALAR, w->error));
    const char *text = w->written->text;
    w->pattern = strchr(text, '*');
    if (!w->pattern)
        return kb_yaml_fail(w->written, w->error,
                            "each: expected a pattern with *, such as maps/**/*.yaml");
    while (w->pattern > text && w->pattern[-1] != '/')
        w->pattern--;
    for (const char *at = w->pattern; (at = strchr(at, '*')); w->wildcards++) {
        if (at[1] == '*' && !is_any_folders(w->pattern, at))
            return kb_yaml_fail(w->written, w->error,
                                "each: ** stands for folders, as in maps/**/*.yaml");
        at += at[1] == '*' ? 2 : 1;
    }
    if (w->wildcards > MAX_WILDCARDS)
        return kb_yaml_fail(w->written, w->error, "each: a pattern has at most %d wildcards",
                            MAX_WILDCARDS);

    kb_yaml folder = *w->written;
    folder.text = w->pattern == text
                      ? "./"
                      : kb_document_printf(w->document, "%.*s", (int)(w->pattern - text), text);
    if (!folder.text)
        return kb_fail_memory(w->error);
    KB_TRY(kb_yaml_check_variable(w->written, w->error));
    return kb_yaml_path(w->document, &folder, &w->folder, w->error);
}

static kb_status expand(walk *w, kb_each *each)
{
    KB_TRY(kb_yaml_switch(kb_yaml_get(w->entry, "skip_unusable"), &w->skips_unusable, w->error));
    KB_TRY(kb_yaml_remove(w->document, &w->entry, "skip_unusable", w->error));
    KB_TRY(kb_yaml_remove(w->document, &w->entry, "each", w->error));
    KB_TRY(read_pattern(w));
    KB_TRY(walk_folder(w));
    if (w->others == 1)
        kb_log_warning(w->log, "passed over %s, which holds no problem", w->first_other);
    else if (w->others > 1)
        kb_log_warning(w->log, "passed over %zu files that hold no problem, such as %s", w->others,
                       w->first_other);
    if (w->count == 0)
        return kb_yaml_fail(w->written, w->error, "no %sfile matches \"%.200s\"",
                            w->others + w->unreadable > 0 ? "usable " : "", w->written->text);

    *each = (kb_each){kb_document_allocate(w->document, w->count, sizeof *w->maps), w->count,
                      w->skips_unusable};
    if (!each->maps)
        return kb_fail_memory(w->error);
    memcpy(each->maps, w->maps, w->count * sizeof *w->maps);
    return KB_OK;
}

kb_status kb_expand_each(kb_document *document, const kb_yaml *entry, const kb_log *log,
                         kb_each *each, kb_error *error)
{
    walk w = {document, entry, kb_yaml_get(entry, "each"), .log = log, .error = error};
    const kb_status status = expand(&w, each);
    free(w.maps);
    return status;
}
