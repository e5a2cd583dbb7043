/* xacro.load_yaml. Unlike in a problem, quotes make a string, and the case of a key counts. */
#include "core/base/array.h"
#include "core/base/trig.h"
#include "problems/xacro/evaluate.h"
#include "problems/xacro/functions.h"

#include <string.h>
#include <strings.h>
#include <yaml.h>

typedef struct loader {
    kb_xacro *x;
    const char *path;
    yaml_parser_t parser;
    yaml_event_t event;
    kb_object anchors;
} loader;

static kb_object refuse(loader *in, yaml_mark_t mark, const char *cause, const char *word)
{
    return kb_xacro_fail(in->x, "%s:%zu: %s%.80s", in->path, mark.line + 1, cause, word);
}

static yaml_event_type_t advance(loader *in)
{
    yaml_event_delete(&in->event);
    if (!kb_xacro_spend(in->x, 1) || yaml_parser_parse(&in->parser, &in->event))
        return in->event.type;
    if (in->parser.error == YAML_MEMORY_ERROR || !in->parser.problem)
        kb_xacro_check(in->x, kb_fail_memory(in->x->error));
    else
        refuse(in, in->parser.problem_mark, "this is not YAML: ", in->parser.problem);
    return YAML_NO_EVENT;
}

static bool is_among(const char *text, const char *a, const char *b, const char *c)
{
    return strcasecmp(text, a) == 0 || strcasecmp(text, b) == 0 || strcasecmp(text, c) == 0;
}

/* A tag of a unit stands before an expression, as in `!radians pi/2`. */
static kb_object convert_unit(loader *in, const char *tag, kb_object text)
{
    static const struct {
        const char *tag;
        double factor;
    } units[] = {{"!radians", 1},         {"!degrees", KB_PI / 180}, {"!meters", 1},
                 {"!millimeters", 0.001}, {"!foot", 0.3048},         {"!inches", 0.0254}};
    const char *expression = kb_document_printf(&in->x->memory, "${float(%s)}", text.text);
    if (!expression)
        kb_xacro_check(in->x, kb_fail_memory(in->x->error));
    for (size_t i = 0; expression && i < KB_COUNT(units); i++) {
        if (strcmp(tag, units[i].tag) == 0)
            return kb_object_number(KB_FLOAT_TYPE,
                                    units[i].factor *
                                        kb_xacro_substitute(in->x, NULL, expression).number);
    }
    return refuse(in, in->event.start_mark, "unknown tag ", tag);
}

static kb_object load_scalar(loader *in)
{
    const char *tag = (const char *)in->event.data.scalar.tag;
    const char *bytes = (const char *)in->event.data.scalar.value;
    const kb_object text = kb_object_copy(in->x, bytes, strlen(bytes));
    if (tag && tag[0] == '!' && tag[1])
        return convert_unit(in, tag, text);
    if (tag ? strcmp(tag, YAML_STR_TAG) == 0
            : in->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return text;
    if (is_among(bytes, "", "~", "null"))
        return KB_NONE;
    if (is_among(bytes, "true", "yes", "on") || is_among(bytes, "false", "no", "off"))
        return kb_object_bool(is_among(bytes, "true", "yes", "on"));
    if (is_among(bytes, ".inf", "+.inf", "-.inf"))
        return kb_object_number(KB_FLOAT_TYPE, *bytes == '-' ? -INFINITY : INFINITY);
    const kb_object number = kb_object_parse_number(in->x, bytes);
    return number.type != KB_NONE_TYPE && isfinite(number.number) ? number : text;
}

/* `<<` gives the keys that the map does not have itself. */
static void merge(kb_xacro *x, kb_object map, kb_object other)
{
    const bool is_list = other.type == KB_LIST_TYPE;
    for (size_t k = 0; k < (is_list ? other.items->count : 1) && kb_xacro_spend(x, 1); k++) {
        const kb_object each = is_list ? other.items->at[k] : other;
        for (size_t i = 0;
             each.type == KB_DICT_TYPE && i < each.items->count && kb_xacro_spend(x, 1); i += 2) {
            if (!kb_object_find(x, map, each.items->at[i]))
                kb_object_set(x, map, each.items->at[i], each.items->at[i + 1]);
        }
    }
}

static kb_object load(loader *in);

static kb_object load_collection(loader *in, bool is_map)
{
    const kb_object made = kb_object_collection(in->x, is_map ? KB_DICT_TYPE : KB_LIST_TYPE);
    const yaml_event_type_t end = is_map ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT;
    while (advance(in) != end && in->x->status == KB_OK) {
        const kb_object first = load(in);
        if (!is_map) {
            kb_object_push(in->x, made, first);
            continue;
        }
        advance(in);
        if (first.type == KB_STR_TYPE && strcmp(first.text, "<<") == 0)
            merge(in->x, made, load(in));
        else
            kb_object_set(in->x, made, first, load(in));
    }
    return made;
}

/* The value that begins with the current event. */
static kb_object load(loader *in)
{
    const yaml_event_t *event = &in->event;
    if (!kb_xacro_enter(in->x))
        return KB_NONE;
    const char *name = (const char *)(event->type == YAML_ALIAS_EVENT    ? event->data.alias.anchor
                                      : event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                                      : event->type == YAML_MAPPING_START_EVENT
                                          ? event->data.mapping_start.anchor
                                          : event->data.sequence_start.anchor);
    const kb_object anchor = name ? kb_object_copy(in->x, name, strlen(name)) : kb_object_text("");
    kb_object value;
    if (event->type == YAML_ALIAS_EVENT) {
        const kb_object *found = kb_object_find(in->x, in->anchors, anchor);
        value = found ? *found : refuse(in, event->start_mark, "unknown anchor ", anchor.text);
    } else {
        value = event->type == YAML_SCALAR_EVENT
                    ? load_scalar(in)
                    : load_collection(in, event->type == YAML_MAPPING_START_EVENT);
        if (anchor.size > 0)
            kb_object_set(in->x, in->anchors, anchor, value);
    }
    in->x->depth--;
    return value;
}

kb_object kb_xacro_load_yaml(kb_xacro *x, const char *name)
{
    const kb_file *file = kb_xacro_open(x, name);
    if (!file)
        return KB_NONE;
    loader in = {x, file->path, .anchors = kb_object_collection(x, KB_DICT_TYPE)};
    if (!yaml_parser_initialize(&in.parser)) {
        kb_xacro_check(x, kb_fail_memory(x->error));
        return KB_NONE;
    }
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)kb_text_string(&file->bytes),
                                 file->bytes.size);
    kb_object value = KB_NONE;
    advance(&in);
    if (advance(&in) == YAML_DOCUMENT_START_EVENT) {
        advance(&in);
        value = load(&in);
    }
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    return value;
}
