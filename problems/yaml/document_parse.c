/* Builds a document's tree from libyaml's events. */
#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/sort.h"
#include "problems/yaml/document.h"
#include "problems/yaml/tidy.h"
#include "problems/yaml/values.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

typedef struct anchor {
    struct anchor *next;
    const char *name;
    const kb_yaml *value; /* NULL until its end has been read */
    size_t values, height;
} anchor;

/* An item of a list or a map that is still open. */
typedef struct pending {
    const kb_yaml *key, *value;
    size_t order;
    bool merged; /* it came through << */
} pending;

enum { ANCHOR_BUCKETS = 1024 };

typedef struct parser {
    yaml_parser_t yaml;
    yaml_event_t event;
    kb_document *document;
    const char *file, *text;
    const char *cursor; /* in the text, at the last scalar whose source was kept */
    yaml_mark_t cursor_mark;
    pending *stack;
    size_t stack_size, stack_capacity;
    size_t values, deepest;
    anchor *anchors[ANCHOR_BUCKETS];
    kb_error *error;
} parser;

static kb_yaml place_of(const parser *in, yaml_mark_t mark)
{
    return (kb_yaml){
        .file = in->file, .line = (uint32_t)mark.line + 1, .column = (uint32_t)mark.column + 1};
}

/* libyaml gives only a byte offset for a character that it does not allow. */
static yaml_mark_t mark_at(const char *text, size_t offset)
{
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < offset && text[i]; i++) {
        mark.line += text[i] == '\n';
        mark.column = text[i] == '\n' ? 0 : mark.column + ((text[i] & 0xc0) != 0x80);
    }
    return mark;
}

/* Past the spaces that indent it. */
static const char *line_at(const char *text, size_t line)
{
    for (; line > 0 && *text; text++)
        line -= *text == '\n';
    return text + strspn(text, " ");
}

static kb_status syntax_error(const parser *in)
{
    const yaml_parser_t *yaml = &in->yaml;
    if (yaml->error == YAML_MEMORY_ERROR || !yaml->problem)
        return kb_fail_memory(in->error);
    const yaml_mark_t mark = yaml->error == YAML_READER_ERROR
                                 ? mark_at(in->text, yaml->problem_offset)
                                 : yaml->problem_mark;
    const kb_yaml place = place_of(in, mark);
    if (!yaml->flow_level && *line_at(in->text, mark.line) == '\t')
        return kb_yaml_fail(&place, in->error,
                            "a tab indents this line and spaces indent others; use spaces");
    if (strncmp(line_at(in->text, mark.line), "```", 3) == 0)
        return kb_yaml_fail(&place, in->error, "``` is Markdown and not YAML; remove this line");
    if (strstr(yaml->problem, "block sequence entries are not allowed"))
        return kb_yaml_fail(&place, in->error,
                            "%s; a minus sign that comes first takes no space after it",
                            yaml->problem);
    if (yaml->context)
        return kb_yaml_fail(&place, in->error, "%s %s that begins on line %zu", yaml->problem,
                            yaml->context, yaml->context_mark.line + 1);
    return kb_yaml_fail(&place, in->error, "%s", yaml->problem);
}

static kb_status advance(parser *in)
{
    yaml_event_delete(&in->event);
    return yaml_parser_parse(&in->yaml, &in->event) ? KB_OK : syntax_error(in);
}

static kb_status spend(parser *in, const kb_yaml *place, size_t values, size_t depth)
{
    in->values += values;
    in->deepest = depth > in->deepest ? depth : in->deepest;
    if (depth > KB_MAX_NESTING)
        return kb_yaml_fail(place, in->error, "nested past the limit of %d levels", KB_MAX_NESTING);
    if (in->values > KB_MAX_VALUES)
        return kb_yaml_fail(place, in->error,
                            "the file is past the limit of %d values, with its aliases expanded",
                            KB_MAX_VALUES);
    return KB_OK;
}

static kb_status push(parser *in, const kb_yaml *key, const kb_yaml *value, bool merged)
{
    if (!KB_RESERVE(in->stack, in->stack_capacity, in->stack_size + 1))
        return kb_fail_memory(in->error);
    in->stack[in->stack_size] = (pending){key, value, in->stack_size, merged};
    in->stack_size++;
    return KB_OK;
}

static kb_status push_merged(parser *in, const kb_yaml *source)
{
    for (size_t i = 0; i < kb_yaml_item_count(source); i++) {
        const kb_yaml *map = kb_yaml_item(source, i);
        if (map->kind != KB_YAML_MAP)
            return kb_yaml_fail(map, in->error, "<< takes a map, or a list of maps");
        for (size_t j = 0; j < map->count; j++)
            KB_TRY(push(in, map->keys[j], map->items[j], true));
    }
    return KB_OK;
}

static int by_order(const void *first, const void *second)
{
    const pending *a = first, *b = second;
    return KB_ORDER(a->order, b->order);
}

/* Of equal keys, the one that counts comes first. */
static int by_key(const void *first, const void *second)
{
    const pending *a = first, *b = second;
    const int names = kb_compare_names(a->key->text, b->key->text);
    return names != 0 ? names : a->merged != b->merged ? a->merged - b->merged : by_order(a, b);
}

/* Dynobench has published an `environment` with a second `min` and `max`, for its viewer. Its
 * planners read the first. */
static bool may_repeat_keys(const kb_yaml *map, size_t depth)
{
    return depth == 1 && map->key && strcmp(map->key, "environment") == 0;
}

/* Refuses a key that is written twice, and drops a merged one that the map has already. */
static kb_status settle_keys(parser *in, size_t first, bool may_repeat)
{
    if (in->stack_size - first < 2)
        return KB_OK;
    pending *entries = in->stack + first;
    qsort(entries, in->stack_size - first, sizeof *entries, by_key);
    size_t kept = 1;
    for (size_t i = 1; i < in->stack_size - first; i++) {
        const kb_yaml *key = entries[i].key, *earlier = entries[kept - 1].key;
        if (kb_compare_names(key->text, earlier->text) != 0)
            entries[kept++] = entries[i];
        else if (!entries[i].merged && !may_repeat)
            return kb_yaml_fail(key, in->error, "duplicate key \"%.80s\"; it is on line %u too%s",
                                key->text, earlier->line,
                                strcmp(key->text, earlier->text) == 0
                                    ? ""
                                    : ", since keys that differ only in case or hyphens are one");
    }
    qsort(entries, kept, sizeof *entries, by_order);
    in->stack_size = first + kept;
    return KB_OK;
}

/* Each `parse` starts at its value's first event, and stops at its last. */
static kb_status parse_value(parser *in, const char *key, size_t depth, const kb_yaml **value);

/* In {x: max(a, b)}, "b)" is a key with no value. */
static kb_status refuse_cut_call(const kb_yaml *before, const kb_yaml *key, kb_error *error)
{
    int open = 0;
    for (const char *c = before->text; *c; c++)
        open += (*c == '(') - (*c == ')');
    if (open <= 0 || before->source || before->line != key->line)
        return KB_OK;
    return kb_yaml_fail(
        before, error, "inside {}, a comma ends the value \"%.80s\"; put the whole of it in quotes",
        before->text);
}

/* `*merge` is the map's << so far, or NULL. */
static kb_status parse_entry(parser *in, size_t depth, const kb_yaml **merge)
{
    const kb_yaml *key, *value;
    KB_TRY(parse_value(in, NULL, depth, &key));
    if (key->kind != KB_YAML_SCALAR)
        return kb_yaml_fail(key, in->error, "a key must be a name");
    KB_TRY(advance(in));
    KB_TRY(parse_value(in, key->text, depth, &value));
    /* In {radius: 0,5}, the 5 is a key with no value. */
    if (value->kind == KB_YAML_NULL && in->stack_size > 0)
        KB_TRY(kb_yaml_uncut(in->stack[in->stack_size - 1].value, key, in->error));
    if (value->kind == KB_YAML_NULL && !*value->text && in->stack_size > 0)
        KB_TRY(refuse_cut_call(in->stack[in->stack_size - 1].value, key, in->error));
    if (strcmp(key->text, "<<") != 0)
        return push(in, key, value, false);
    /* Readers of YAML disagree on which of two would win. */
    if (*merge)
        return kb_yaml_fail(
            key, in->error,
            "duplicate key \"<<\"; it is on line %u too. Write <<: [*first, *second]",
            (*merge)->line);
    *merge = key;
    return push_merged(in, value);
}

static kb_status parse_collection(parser *in, const kb_yaml *place, size_t depth,
                                  const kb_yaml **value)
{
    const bool is_map = in->event.type == YAML_MAPPING_START_EVENT;
    const size_t first = in->stack_size;
    const kb_yaml *merge = NULL;
    KB_TRY(advance(in));
    while (in->event.type != YAML_MAPPING_END_EVENT && in->event.type != YAML_SEQUENCE_END_EVENT) {
        if (is_map) {
            KB_TRY(parse_entry(in, depth + 1, &merge));
        } else {
            const kb_yaml *item;
            KB_TRY(parse_value(in, place->key, depth + 1, &item));
            KB_TRY(push(in, NULL, item, false));
        }
        KB_TRY(advance(in));
    }
    if (is_map)
        KB_TRY(settle_keys(in, first, may_repeat_keys(place, depth)));

    kb_yaml *made = kb_document_value(in->document, place, is_map ? KB_YAML_MAP : KB_YAML_LIST,
                                      in->stack_size - first);
    if (!made)
        return kb_fail_memory(in->error);
    for (size_t i = first; i < in->stack_size; i++) {
        if (is_map)
            made->keys[made->count] = in->stack[i].key;
        made->items[made->count++] = in->stack[i].value;
    }
    in->stack_size = first;
    *value = made;
    return KB_OK;
}

/* libyaml leaves tags to its caller. YAML's own only name a type, but another program's changes
 * what the text means, as `!degrees 90` and `!include FILE` do. */
static kb_status check_tag(const parser *in, const kb_yaml *place, const char *tag)
{
    if (!tag || tag[0] != '!' || tag[1] == '\0')
        return KB_OK;
    return kb_yaml_fail(
        place, in->error,
        "the tag %.80s is not understood; write the value itself, and an angle as 90deg or pi/2",
        tag);
}

/* Marks only move on, and count characters. */
static const char *seek(parser *in, yaml_mark_t mark)
{
    yaml_mark_t *at = &in->cursor_mark;
    while (*in->cursor &&
           (at->line < mark.line || (at->line == mark.line && at->column < mark.column))) {
        at->line += *in->cursor == '\n';
        at->column = *in->cursor == '\n' ? 0 : at->column + 1;
        while ((*++in->cursor & 0xc0) == 0x80) {
        }
    }
    return in->cursor;
}

static kb_status keep_source(parser *in, kb_yaml *scalar)
{
    const yaml_mark_t start = in->event.start_mark, end = in->event.end_mark;
    if (!scalar->key ||
        (in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE && start.line == end.line &&
         !in->event.data.scalar.anchor && !in->event.data.scalar.tag))
        return KB_OK;
    const char *first = seek(in, start), *last = seek(in, end);
    scalar->source = kb_document_printf(in->document, "%.*s", (int)(last - first), first);
    return scalar->source ? KB_OK : kb_fail_memory(in->error);
}

static kb_status parse_scalar(parser *in, const kb_yaml *place, const kb_yaml **value)
{
    static const char *const nulls[] = {"", "~", "null", NULL};
    const char *text = (const char *)in->event.data.scalar.value;
    const size_t size = in->event.data.scalar.length;
    if (strlen(text) != size)
        return kb_yaml_fail(place, in->error, "text cannot hold a NUL character");
    const char *tag = (const char *)in->event.data.scalar.tag;
    KB_TRY(check_tag(in, place, tag));
    const bool null = in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                      !(tag && strcmp(tag, YAML_STR_TAG) == 0) &&
                      kb_find_name(text, kb_name_in_array, nulls) >= 0;

    kb_yaml *made = kb_document_value(in->document, place, null ? KB_YAML_NULL : KB_YAML_SCALAR, 0);
    char *copy = kb_document_allocate(in->document, size + 1, 1);
    if (!made || !copy)
        return kb_fail_memory(in->error);
    made->text = memcpy(copy, text, size + 1);
    *value = made;
    return keep_source(in, made);
}

static anchor **bucket_of(parser *in, const char *name)
{
    return &in->anchors[kb_hash_bytes(0, name, strlen(name)) % ANCHOR_BUCKETS];
}

static kb_status parse_alias(parser *in, const kb_yaml *place, size_t depth, const kb_yaml **value)
{
    const char *name = (const char *)in->event.data.alias.anchor;
    const anchor *found = *bucket_of(in, name);
    while (found && strcmp(found->name, name) != 0)
        found = found->next;
    if (!found)
        return kb_yaml_fail(place, in->error, "no anchor &%.80s comes before this alias", name);
    if (!found->value)
        return kb_yaml_fail(place, in->error, "the alias *%.80s is inside its own anchor", name);
    *value = found->value;
    return spend(in, place, found->values, depth + found->height);
}

/* Leaves `*made` NULL for a value that has no anchor. */
static kb_status open_anchor(parser *in, anchor **made)
{
    const yaml_event_t *event = &in->event;
    const char *name = (const char *)(event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                                      : event->type == YAML_MAPPING_START_EVENT
                                          ? event->data.mapping_start.anchor
                                          : event->data.sequence_start.anchor);
    if (!name)
        return KB_OK;
    *made = kb_document_allocate(in->document, 1, sizeof **made);
    const char *copy = kb_document_printf(in->document, "%s", name);
    if (!*made || !copy)
        return kb_fail_memory(in->error);
    **made = (anchor){.next = *bucket_of(in, name), .name = copy};
    *bucket_of(in, name) = *made;
    return KB_OK;
}

static kb_status parse_value(parser *in, const char *key, size_t depth, const kb_yaml **value)
{
    kb_yaml place = place_of(in, in->event.start_mark);
    place.key = key;
    if (in->event.type == YAML_ALIAS_EVENT)
        return parse_alias(in, &place, depth, value);

    const size_t values_before = in->values, deepest_before = in->deepest;
    anchor *named = NULL;
    in->deepest = 0;
    KB_TRY(spend(in, &place, 1, depth));
    KB_TRY(open_anchor(in, &named));
    KB_TRY(in->event.type == YAML_SCALAR_EVENT ? parse_scalar(in, &place, value)
                                               : parse_collection(in, &place, depth, value));
    if (named) {
        named->value = *value;
        named->values = in->values - values_before;
        named->height = in->deepest - depth;
    }
    return spend(in, &place, 0, deepest_before);
}

static kb_status parse_stream(parser *in, const kb_yaml **root)
{
    *root = NULL;
    do {
        KB_TRY(advance(in));
        if (in->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const kb_yaml *value;
        KB_TRY(advance(in));
        KB_TRY(parse_value(in, NULL, 0, &value));
        if (value->kind == KB_YAML_NULL)
            continue;
        if (*root)
            return kb_yaml_fail(value, in->error,
                                "a second document begins here; a file holds one");
        *root = value;
    } while (in->event.type != YAML_STREAM_END_EVENT);
    return *root ? KB_OK : kb_fail(in->error, KB_BAD_INPUT, "%s:1:1: the file is empty", in->file);
}

kb_status kb_document_parse(kb_document *document, const char *name, const void *bytes, size_t size,
                            const kb_yaml **root, kb_error *error)
{
    parser in = {
        .document = document, .file = kb_document_printf(document, "%s", name), .error = error};
    if (!in.file || !yaml_parser_initialize(&in.yaml))
        return kb_fail_memory(error);
    kb_text text = {0};
    kb_status status = kb_decode_text(name, bytes, size, &text, error);
    if (status == KB_OK) {
        kb_tidy_yaml(&text);
        in.text = in.cursor = text.data;
        yaml_parser_set_input_string(&in.yaml, (const unsigned char *)text.data, text.size);
        status = parse_stream(&in, root);
    }
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.yaml);
    free(in.stack);
    kb_text_free(&text);
    return status;
}

kb_status kb_document_read(kb_document *document, kb_files *files, const char *path,
                           const kb_yaml **root, kb_error *error)
{
    const kb_file *file;
    KB_TRY(kb_files_read(files, path, &file, error));
    return kb_document_parse(document, path, kb_text_string(&file->bytes), file->bytes.size, root,
                             error);
}
