#include "problems/xacro/expand.h"

#include "core/base/array.h"
#include "problems/xacro/evaluate.h"
#include "problems/xacro/functions.h"
#include "problems/xacro/operators.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char blanks[] = " \t\n";

typedef struct expander {
    kb_xacro *x;
    kb_object macros; /* the last of each name in any scope, which older xacro would find */
    size_t call_depth;
} expander;

/* Where elements are expanded, and where they go. */
typedef struct place {
    kb_scope *scope;
    kb_expanded *parent;
} place;

static void expand_children(expander *e, const kb_xml *element, place at);

static bool is_listed(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names;
}

static const char *attribute(const kb_xml *element, const char *name)
{
    for (const char *const *at = element->attributes; *at; at += 2) {
        if (strcmp(*at, name) == 0)
            return at[1];
    }
    return NULL;
}

/* An attribute's value; one with no `otherwise` is required. */
static kb_object value_of(kb_xacro *x, const kb_xml *element, kb_scope *scope, const char *name,
                          const char *otherwise)
{
    const char *text = attribute(element, name);
    if (!text && !otherwise)
        return kb_xacro_fail(x, "<%.80s> needs \"%s\"", element->name, name);
    return kb_xacro_substitute(x, scope, text ? text : otherwise);
}

static kb_object text_of(kb_xacro *x, const kb_xml *element, kb_scope *scope, const char *name)
{
    return kb_object_str(x, value_of(x, element, scope, name, NULL));
}

static bool holds(kb_xacro *x, const kb_xml *element, kb_scope *scope, const char *name,
                  const char *otherwise)
{
    const kb_object given = value_of(x, element, scope, name, otherwise);
    const kb_object value = kb_xacro_literal(x, given);
    if (value.type == KB_STR_TYPE)
        kb_xacro_fail(x,
                      "the condition \"%.200s\" gives \"%.80s\", which is neither true nor false",
                      attribute(element, name), value.text);
    return kb_object_truth(value);
}

static kb_object prefixed(kb_xacro *x, const char *prefix, kb_object name)
{
    return kb_object_operate(x, "+", kb_object_text(prefix), name);
}

static kb_expanded *append(kb_xacro *x, kb_expanded *parent, kb_expanded child)
{
    kb_expanded *made = kb_xacro_allocate(x, sizeof *made);
    if (!made)
        return NULL;
    *made = child;
    made->next = NULL;
    *(parent->last ? &parent->last->next : &parent->first) = made;
    return parent->last = made;
}

static kb_object xml_name(kb_xacro *x, kb_object name)
{
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_:0123456789.-";
    if (strspn(name.text, letters) != name.size || strchr("0123456789.-", *name.text))
        kb_xacro_fail(x, "\"%.80s\" cannot be a name in XML", name.text);
    return name;
}

static void expand_attributes(kb_xacro *x, const kb_xml *element, place at)
{
    for (const char *const *a = element->attributes; *a && kb_xacro_spend(x, 1); a += 2) {
        if (strncmp(*a, "xacro:", 6) != 0 && strcmp(*a, "xmlns:xacro") != 0)
            kb_object_set(x, at.parent->attributes, kb_object_text(*a),
                          kb_object_str(x, kb_xacro_substitute(x, at.scope, a[1])));
    }
}

/* What only a simulator or a controller reads may need settings that we were not given, so a fault
 * in it is passed over, as it is in a plain URDF. */
static void copy_element(expander *e, const kb_xml *element, const char *name, place at)
{
    kb_xacro *x = e->x;
    const bool is_foreign = is_listed(name, NAMES("gazebo", "transmission", "ros2_control"));
    kb_expanded made = {name, .attributes = kb_object_collection(x, KB_DICT_TYPE),
                        .path = is_foreign || !at.parent->path ? NULL : element->path,
                        .line = element->line, .main_line = x->main_line};
    if (x->status != KB_OK)
        return;
    expand_attributes(x, element, (place){at.scope, &made});
    expand_children(e, element, (place){at.scope, &made});
    if (is_foreign && x->status == KB_BAD_INPUT && x->steps <= KB_XACRO_MAX_STEPS &&
        x->bytes <= KB_XACRO_MAX_BYTES) {
        x->status = KB_OK;
        kb_xacro_spend(x, 1000);
    } else {
        append(x, at.parent, made);
    }
}

static void expand_element(expander *e, const kb_xml *element, place at)
{
    copy_element(e, element, xml_name(e->x, text_of(e->x, element, at.scope, "xacro:name")).text,
                 at);
}

static void expand_attribute(expander *e, const kb_xml *element, place at)
{
    const kb_object name = xml_name(e->x, text_of(e->x, element, at.scope, "name"));
    kb_object_set(e->x, at.parent->attributes, name, text_of(e->x, element, at.scope, "value"));
}

static void expand_condition(expander *e, const kb_xml *element, place at)
{
    if (holds(e->x, element, at.scope, "value", NULL) == !strstr(element->name, "unless"))
        expand_children(e, element, at);
}

static void define_argument(expander *e, const kb_xml *element, place at)
{
    kb_xacro *x = e->x;
    const kb_object name = text_of(x, element, at.scope, "name");
    kb_object_set(x, x->known_arguments, name, KB_NONE);
    if (attribute(element, "default") && !kb_object_find(x, x->arguments, name))
        kb_object_set(x, x->arguments, name, text_of(x, element, at.scope, "default"));
}

static kb_scope *scope_meant(kb_xacro *x, const char *word, kb_scope *scope)
{
    if (!word || strcmp(word, "local") == 0)
        return scope;
    const bool is_global = strcmp(word, "global") == 0, from_macro = !scope->is_namespace;
    if (!is_global && strcmp(word, "parent") != 0)
        kb_xacro_fail(x, "a property's scope is \"parent\" or \"global\", not \"%.80s\"", word);
    while (scope->parent) {
        scope = scope->parent;
        if (!is_global && !(from_macro && scope->is_namespace))
            break;
    }
    return scope;
}

static void remove_property(kb_xacro *x, kb_scope *scope, kb_object name)
{
    for (; scope; scope = scope->parent) {
        kb_object *value = kb_object_find(x, scope->names, name);
        if (value)
            value[-1] = KB_NONE; /* its key */
    }
}

static void define_property(expander *e, const kb_xml *element, place at)
{
    kb_xacro *x = e->x;
    const kb_object name = text_of(x, element, at.scope, "name");
    const char *text = attribute(element, "value"), *otherwise = attribute(element, "default");
    kb_scope *scope = scope_meant(x, attribute(element, "scope"), at.scope);
    if (text && otherwise)
        kb_xacro_fail(x, "the property \"%.80s\" has both a value and a default", name.text);
    if (name.size == 0 || strchr("*<", *name.text))
        kb_xacro_fail(x, "\"%.80s\" cannot be a property's name", name.text);
    if (holds(x, element, at.scope, "remove", "false")) {
        remove_property(x, at.scope, name);
        return;
    }
    for (const kb_scope *s = at.scope; otherwise && s; s = s->parent) {
        if (kb_object_find(x, s->names, name))
            return;
    }
    text = text ? text : otherwise;
    if (!text) {
        kb_object_set(x, scope->names, prefixed(x, "**", name),
                      (kb_object){KB_ELEMENT_TYPE, .element = element});
        return;
    }
    const bool is_lazy = scope == at.scope && !attribute(element, "scope") &&
                         holds(x, element, at.scope, "lazy_eval", "true");
    kb_object value = kb_xacro_literal(x, is_lazy ? kb_object_text(text)
                                                  : kb_xacro_substitute(x, at.scope, text));
    if (is_lazy && value.type == KB_STR_TYPE)
        value = (kb_object){KB_LAZY_TYPE, value.text, .element = element};
    kb_object_set(x, scope->names, name, value);
}

static void define_macro(expander *e, const kb_xml *element, place at)
{
    const char *name = text_of(e->x, element, at.scope, "name").text;
    const kb_object key =
        prefixed(e->x, "<", kb_object_text(name + (strncmp(name, "xacro:", 6) == 0 ? 6 : 0)));
    const kb_object macro = {KB_ELEMENT_TYPE, .element = element};
    kb_object_set(e->x, at.scope->names, key, macro);
    if (!at.scope->is_namespace)
        kb_object_set(e->x, e->macros, key, macro);
}

static void insert_block(expander *e, const kb_xml *element, place at)
{
    kb_xacro *x = e->x;
    const kb_object name = text_of(x, element, at.scope, "name");
    kb_object block = KB_NONE;
    if (!kb_xacro_look_up(x, at.scope, prefixed(x, "**", name), &block) &&
        !kb_xacro_look_up(x, at.scope, prefixed(x, "*", name), &block)) {
        kb_xacro_fail_undefined(x, at.scope, "block", "*", name.text);
    } else if (block.type == KB_ELEMENT_TYPE) {
        e->call_depth++;
        expand_children(e, block.element, at);
        e->call_depth--;
    } else if (block.type == KB_BLOCK_TYPE && block.text[1] != '*') {
        append(x, at.parent, *block.block);
    } else if (block.type == KB_BLOCK_TYPE) {
        for (const kb_expanded *child = block.block->first; child && x->status == KB_OK;
             child = child->next)
            append(x, at.parent, *child);
    }
}

static const kb_xml *parse_file(expander *e, const kb_file *file)
{
    const kb_object path = kb_object_text(file->path),
                    *known = kb_object_find(e->x, e->x->trees, path);
    kb_xml *root = NULL;
    if (known || e->x->status != KB_OK)
        return known ? known->element : NULL;
    if (kb_xacro_check(e->x, kb_xml_parse_macros(file->path, file->bytes.data, file->bytes.size,
                                                 &root, e->x->error)))
        kb_object_set(e->x, e->x->trees, path, (kb_object){KB_ELEMENT_TYPE, .element = root});
    if (e->x->status == KB_OK)
        return root;
    kb_xml_free(root);
    return NULL;
}

static void include_file(expander *e, const char *name, place at)
{
    const kb_file *file = kb_xacro_open(e->x, name);
    const kb_xml *root = file ? parse_file(e, file) : NULL;
    const char *includer = e->x->included_path;
    if (!root)
        return;
    e->x->included_path = root->path;
    e->call_depth++;
    expand_children(e, root, at);
    e->call_depth--;
    e->x->included_path = includer;
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The folder before the first wildcard is found as any other name is. */
static void include_matches(expander *e, const char *name, place at)
{
    kb_xacro *x = e->x;
    const char *rest = name + strcspn(name, "*?[");
    while (rest > name && rest[-1] != '/')
        rest--;
    kb_text folder = {0}, pattern = {0};
    glob_t found = {0};
    if (x->files->sealed || strchr(rest, '/'))
        kb_xacro_fail(x, "only a file's own name can have wildcards, and only on the disk");
    if (kb_xacro_locate(x, rest > name ? kb_object_copy(x, name, (size_t)(rest - name)).text : ".",
                        &folder)) {
        char *full = realpath(folder.data, NULL);
        for (const char *c = full ? full : folder.data; *c; c++)
            kb_text_printf(&pattern, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
        free(full);
        kb_text_printf(&pattern, "/%s", rest);
        if (pattern.failed || glob(pattern.data, GLOB_NOSORT, NULL, &found) == GLOB_NOSPACE)
            kb_xacro_check(x, kb_fail_memory(x->error));
    }
    if (found.gl_pathc > 0)
        qsort((void *)found.gl_pathv, found.gl_pathc, sizeof *found.gl_pathv, by_bytes);
    for (size_t i = 0; i < found.gl_pathc; i++)
        include_file(e, found.gl_pathv[i], at);
    globfree(&found);
    kb_text_free(&folder);
    kb_text_free(&pattern);
}

static void include(expander *e, const kb_xml *element, place at)
{
    kb_xacro *x = e->x;
    const char *name = text_of(x, element, at.scope, "filename").text;
    const kb_object space = kb_object_str(x, value_of(x, element, at.scope, "ns", ""));
    const bool is_optional = holds(x, element, at.scope, "optional", "false");
    kb_scope *inner = space.size > 0 ? kb_xacro_scope(x, at.scope) : at.scope;
    if (!inner || x->status != KB_OK)
        return;
    if (space.size > 0) {
        inner->is_namespace = true;
        kb_object_set(x, at.scope->names, space, (kb_object){KB_NAMESPACE_TYPE, .scope = inner});
    }
    kb_text path = {0};
    if (strpbrk(name, "*?["))
        include_matches(e, name, (place){inner, at.parent});
    else if (!is_optional || kb_xacro_locate(x, name, &path))
        include_file(e, name, (place){inner, at.parent});
    else if (x->status == KB_BAD_INPUT && x->steps <= KB_XACRO_MAX_STEPS)
        x->status = KB_OK;
    kb_text_free(&path);
}

/* One word of a macro's `params`: NAME, *NAME, **NAME, NAME:=DEFAULT, NAME:=^ or NAME:=^|DEFAULT.
 */
typedef struct parameter {
    kb_object name;
    const char *otherwise; /* or NULL */
    bool inherits;
} parameter;

static parameter take_parameter(kb_xacro *x, const char **text)
{
    const char *at = *text;
    size_t size = strcspn(at, " \t\n=");
    const bool has_default = at[size] == '=';
    parameter p = {
        .name = kb_object_copy(x, at, size - (has_default && size > 0 && at[size - 1] == ':'))};
    at += size + has_default;
    p.inherits = has_default && *at == '^';
    at += p.inherits ? 1 + (at[1] == '|') : 0;
    const char *start = at;
    for (char close = '\0'; *at && (close || !strchr(blanks, *at)); at++) {
        if (close)
            close = (char)(*at == close ? '\0' : close);
        else if (*at == '\'' || *at == '"')
            close = *at;
        else if (at[0] == '$' && (at[1] == '{' || at[1] == '('))
            close = at[1] == '{' ? '}' : ')';
    }
    if (has_default && (at > start || !p.inherits))
        p.otherwise = kb_object_copy(x, start, (size_t)(at - start)).text;
    *text = at + strspn(at, blanks);
    return p;
}

static const kb_expanded *next_element(const kb_expanded *item)
{
    while (item && !item->name)
        item = item->next;
    return item;
}

/* Fills `inner` with the macro's parameters, from the call and the caller's scope. */
static void bind(expander *e, const kb_xml *call, const kb_xml *macro, place at, kb_scope *inner)
{
    kb_xacro *x = e->x;
    const char *name = attribute(macro, "name"), *list = attribute(macro, "params");
    kb_expanded blocks = {.attributes = kb_object_collection(x, KB_DICT_TYPE),
                          .path = at.parent->path};
    const kb_object given = kb_object_collection(x, KB_DICT_TYPE);
    for (const char *const *a = call->attributes; *a && kb_xacro_spend(x, 1); a += 2) {
        if (strncmp(*a, "xmlns:", 6) != 0 &&
            (strcmp(*a, "macro") != 0 || strcmp(call->name, "xacro:call") != 0))
            kb_object_set(x, given, kb_object_text(*a), kb_xacro_substitute(x, at.scope, a[1]));
    }
    expand_children(e, call, (place){at.scope, &blocks});
    const kb_expanded *block = next_element(blocks.first);
    const char *missing = NULL;
    for (list = list ? list + strspn(list, blanks) : ""; *list && x->status == KB_OK;) {
        const parameter p = take_parameter(x, &list);
        const kb_object *found = kb_object_find(x, given, p.name);
        kb_object value = found ? *found : KB_NONE;
        if (*p.name.text == '*' && block) {
            value = (kb_object){KB_BLOCK_TYPE, p.name.text, .block = block};
            block = next_element(block->next);
        } else if (!found && !(p.inherits && kb_xacro_look_up(x, at.scope, p.name, &value))) {
            missing = missing || p.otherwise ? missing : p.name.text;
            value = kb_xacro_substitute(x, at.scope, p.otherwise ? p.otherwise : "");
        }
        kb_object_set(x, inner->names, p.name, kb_xacro_literal(x, value));
    }
    for (size_t i = 0; i < kb_object_count(given); i += 2) {
        if (!kb_object_find(x, inner->names, given.items->at[i]))
            kb_xacro_fail_undefined(x, &(kb_scope){.names = inner->names}, "parameter", "",
                                    given.items->at[i].text);
    }
    if (missing)
        kb_xacro_fail(x, "the macro \"%.80s\" needs \"%.80s\"", name, missing);
    if (block)
        kb_xacro_fail(x, "the macro \"%.80s\" has no parameter for the block <%.80s>", name,
                      block->name);
}

/* Sets `*scope` to the namespace of a name with dots. NULL if there is no such macro. */
static const kb_xml *find_macro(expander *e, const char *name, kb_scope **scope)
{
    kb_xacro *x = e->x;
    kb_object found = KB_NONE;
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(name, '.')) {
        if (!kb_xacro_look_up(x, *scope, kb_object_copy(x, name, (size_t)(dot - name)), &found) ||
            found.type != KB_NAMESPACE_TYPE)
            break;
        *scope = found.scope;
        name = dot + 1;
    }
    const kb_object key = prefixed(x, "<", kb_object_text(name));
    return (kb_xacro_look_up(x, *scope, key, &found) ||
            kb_xacro_look_up(x, &(kb_scope){.names = e->macros}, key, &found)) &&
                   found.type == KB_ELEMENT_TYPE
               ? found.element
               : NULL;
}

static void call_macro(expander *e, const kb_xml *element, const char *name, place at)
{
    kb_scope *outer = at.scope;
    const kb_xml *macro = find_macro(e, name, &outer);
    kb_scope *inner = kb_xacro_scope(e->x, outer);
    if (!macro)
        kb_xacro_fail_undefined(e->x, outer, "macro", "<", name);
    if (!macro || !inner)
        return;
    bind(e, element, macro, at, inner);
    e->call_depth++;
    expand_children(e, macro, (place){inner, at.parent});
    e->call_depth--;
}

static void call_by_name(expander *e, const kb_xml *element, place at)
{
    call_macro(e, element, text_of(e->x, element, at.scope, "macro").text, at);
}

static const struct {
    const char *name;
    void (*expand)(expander *e, const kb_xml *element, place at);
    const char *sign; /* the attribute by which it is known without "xacro:" */
} directives[] = {
    {"property", define_property, "name"}, {"macro", define_macro, "name"},
    {"if", expand_condition, "value"},     {"unless", expand_condition, "value"},
    {"include", include, "filename"},      {"insert_block", insert_block, "name"},
    {"arg", define_argument, "default"},   {"element", expand_element, NULL},
    {"attribute", expand_attribute, NULL}, {"call", call_by_name, NULL},
};

/* Files from before ROS Noetic may leave out "xacro:". */
static bool is_bare_call(expander *e, const kb_xml *element, place at)
{
    return at.parent->path &&
           !is_listed(element->name,
                      NAMES("link", "joint", "inertial", "inertia", "mass", "origin", "visual",
                            "collision", "geometry", "material", "color", "texture", "box",
                            "cylinder", "sphere", "capsule", "mesh", "parent", "child", "axis",
                            "limit", "dynamics", "mimic", "calibration", "safety_controller",
                            "contact", "sensor", "gazebo", "transmission", "ros2_control")) &&
           find_macro(e, element->name, &at.scope);
}

static void expand(expander *e, const kb_xml *element, place at)
{
    const bool has_prefix = strncmp(element->name, "xacro:", 6) == 0;
    const char *name = element->name + (has_prefix ? 6 : 0);
    for (size_t i = 0; i < KB_COUNT(directives); i++) {
        if (strcmp(name, directives[i].name) == 0 &&
            (has_prefix ||
             (at.parent->path && directives[i].sign && attribute(element, directives[i].sign)))) {
            directives[i].expand(e, element, at);
            return;
        }
    }
    if (has_prefix || is_bare_call(e, element, at))
        call_macro(e, element, name, at);
    else
        copy_element(e, element, name, at);
}

static void expand_text(kb_xacro *x, const kb_text *text, place at)
{
    if (text->size > 0)
        append(x, at.parent,
               (kb_expanded){
                   .text = kb_object_str(x, kb_xacro_substitute(x, at.scope, text->data)).text});
}

static void expand_children(expander *e, const kb_xml *element, place at)
{
    kb_xacro *x = e->x;
    const kb_xml *before = x->element;
    const size_t line_before = x->main_line;
    if (!kb_xacro_enter(x))
        return;
    x->element = element;
    expand_text(x, &element->text, at);
    for (const kb_xml *child = element->first; child; child = child->next) {
        size_t attribute_count = 0;
        while (child->attributes[attribute_count])
            attribute_count++;
        if (!kb_xacro_spend(x, 4 + attribute_count + strlen(child->name) / 8))
            break;
        x->element = child;
        if (e->call_depth == 0)
            x->main_line = child->line;
        expand(e, child, at);
        expand_text(x, &child->tail, at);
    }
    x->element = before;
    x->main_line = line_before;
    x->depth--;
}

const kb_expanded *kb_xacro_expand(kb_xacro *x)
{
    x->trees = kb_object_collection(x, KB_DICT_TYPE);
    expander e = {x, kb_object_collection(x, KB_DICT_TYPE), 0};
    const kb_xml *root = parse_file(&e, kb_files_find(x->files, x->main_path));
    const place top = {kb_xacro_scope(x, NULL), kb_xacro_allocate(x, sizeof *top.parent)};
    if (!root || !top.scope || !top.parent)
        return NULL;
    x->main_path = x->included_path = root->path;
    x->main_line = root->line;
    x->element = root;
    *top.parent = (kb_expanded){root->name, .attributes = kb_object_collection(x, KB_DICT_TYPE),
                                .path = root->path, .line = root->line, .main_line = root->line};
    expand_children(&e, root, top);
    expand_attributes(x, root, top); /* last, since a robot's name is often an argument */
    return x->status == KB_OK ? top.parent : NULL;
}

void kb_xacro_free(kb_xacro *x)
{
    for (size_t i = 1; i < kb_object_count(x->trees); i += 2)
        kb_xml_free((kb_xml *)x->trees.items->at[i].element);
    kb_document_free(&x->memory);
}
