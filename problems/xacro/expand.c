#include "problems/xacro/expand.h"

#include "core/base/array.h"
#include "problems/xacro/evaluate.h"
#include "problems/xacro/operators.h"

#include <string.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool is_listed(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names;
}

const char *kb_xacro_attribute(const kb_xml *element, const char *name)
{
    for (const char *const *at = element->attributes; *at; at += 2) {
        if (strcmp(*at, name) == 0)
            return at[1];
    }
    return NULL;
}

kb_object kb_xacro_value_of(kb_xacro *x, const kb_xml *element, kb_xacro_scope *scope,
                            const char *name, const char *otherwise)
{
    const char *text = kb_xacro_attribute(element, name);
    if (!text && !otherwise)
        return kb_xacro_fail(x, "<%.80s> needs \"%s\"", element->name, name);
    return kb_xacro_substitute(x, scope, text ? text : otherwise);
}

kb_object kb_xacro_text_of(kb_xacro *x, const kb_xml *element, kb_xacro_scope *scope,
                           const char *name)
{
    return kb_object_str(x, kb_xacro_value_of(x, element, scope, name, NULL));
}

bool kb_xacro_holds(kb_xacro *x, const kb_xml *element, kb_xacro_scope *scope, const char *name,
                    const char *otherwise)
{
    const kb_object given = kb_xacro_value_of(x, element, scope, name, otherwise);
    const kb_object value = kb_xacro_literal(x, given);
    if (value.type == KB_STR_TYPE)
        kb_xacro_fail(x,
                      "the condition \"%.200s\" gives \"%.80s\", which is neither true nor false",
                      kb_xacro_attribute(element, name), value.text);
    return kb_object_truth(value);
}

kb_object kb_xacro_prefixed(kb_xacro *x, const char *prefix, kb_object name)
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

static void expand_attributes(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    for (const char *const *a = element->attributes; *a && kb_xacro_spend(x, 1); a += 2) {
        if (strncmp(*a, "xacro:", 6) != 0 && strcmp(*a, "xmlns:xacro") != 0)
            kb_object_set(x, at.parent->attributes, kb_object_text(*a),
                          kb_object_str(x, kb_xacro_substitute(x, at.scope, a[1])));
    }
}

/* What only a simulator or a controller reads may need settings that we were not given, so a fault
 * in it is passed over, as it is in a plain URDF. */
static void copy_element(kb_xacro *x, const kb_xml *element, const char *name, kb_xacro_place at)
{
    const bool is_foreign = is_listed(name, NAMES("gazebo", "transmission", "ros2_control"));
    kb_expanded made = {name, .attributes = kb_object_collection(x, KB_DICT_TYPE),
                        .path = is_foreign || !at.parent->path ? NULL : element->path,
                        .line = element->line, .main_line = x->main_line};
    if (x->status != KB_OK)
        return;
    expand_attributes(x, element, (kb_xacro_place){at.scope, &made});
    kb_xacro_expand_children(x, element, (kb_xacro_place){at.scope, &made});
    if (is_foreign && x->status == KB_BAD_INPUT && x->steps <= KB_XACRO_MAX_STEPS &&
        x->bytes <= KB_XACRO_MAX_BYTES) {
        x->status = KB_OK;
        kb_xacro_spend(x, 1000);
    } else {
        append(x, at.parent, made);
    }
}

static void expand_element(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    copy_element(x, element, xml_name(x, kb_xacro_text_of(x, element, at.scope, "xacro:name")).text,
                 at);
}

static void expand_attribute(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const kb_object name = xml_name(x, kb_xacro_text_of(x, element, at.scope, "name"));
    kb_object_set(x, at.parent->attributes, name, kb_xacro_text_of(x, element, at.scope, "value"));
}

static void expand_condition(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    if (kb_xacro_holds(x, element, at.scope, "value", NULL) == !strstr(element->name, "unless"))
        kb_xacro_expand_children(x, element, at);
}

static void define_argument(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const kb_object name = kb_xacro_text_of(x, element, at.scope, "name");
    kb_object_set(x, x->known_arguments, name, KB_NONE);
    if (kb_xacro_attribute(element, "default") && !kb_object_find(x, x->arguments, name))
        kb_object_set(x, x->arguments, name, kb_xacro_text_of(x, element, at.scope, "default"));
}

static kb_xacro_scope *scope_meant(kb_xacro *x, const char *word, kb_xacro_scope *scope)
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

static bool is_defined(kb_xacro *x, const kb_xacro_scope *scope, kb_object name)
{
    return kb_object_find(x, scope->names, name) ||
           (scope->parent && is_defined(x, scope->parent, name));
}

static void remove_property(kb_xacro *x, kb_xacro_scope *scope, kb_object name)
{
    do {
        kb_object *value = kb_object_find(x, scope->names, name);
        if (value)
            value[-1] = KB_NONE; /* its key */
        scope = scope->parent;
    } while (scope);
}

static void define_property(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const kb_object name = kb_xacro_text_of(x, element, at.scope, "name");
    const char *text = kb_xacro_attribute(element, "value"),
               *otherwise = kb_xacro_attribute(element, "default");
    kb_xacro_scope *scope = scope_meant(x, kb_xacro_attribute(element, "scope"), at.scope);
    if (text && otherwise)
        kb_xacro_fail(x, "the property \"%.80s\" has both a value and a default", name.text);
    if (name.size == 0 || strchr("*<", *name.text))
        kb_xacro_fail(x, "\"%.80s\" cannot be a property's name", name.text);
    if (kb_xacro_holds(x, element, at.scope, "remove", "false")) {
        remove_property(x, at.scope, name);
        return;
    }
    if (otherwise && is_defined(x, at.scope, name))
        return;
    text = text ? text : otherwise;
    if (!text) {
        kb_object_set(x, scope->names, kb_xacro_prefixed(x, "**", name),
                      (kb_object){KB_ELEMENT_TYPE, .element = element});
        return;
    }
    const bool is_lazy = scope == at.scope && !kb_xacro_attribute(element, "scope") &&
                         kb_xacro_holds(x, element, at.scope, "lazy_eval", "true");
    kb_object value = kb_xacro_literal(x, is_lazy ? kb_object_text(text)
                                                  : kb_xacro_substitute(x, at.scope, text));
    if (is_lazy && value.type == KB_STR_TYPE)
        value = (kb_object){KB_LAZY_TYPE, value.text, .element = element};
    kb_object_set(x, scope->names, name, value);
}

static void define_macro(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const char *name = kb_xacro_text_of(x, element, at.scope, "name").text;
    const kb_object key =
        kb_xacro_prefixed(x, "<", kb_object_text(name + (strncmp(name, "xacro:", 6) == 0 ? 6 : 0)));
    const kb_object macro = {KB_ELEMENT_TYPE, .element = element};
    kb_object_set(x, at.scope->names, key, macro);
    if (!at.scope->is_namespace)
        kb_object_set(x, x->macros, key, macro);
}

static void insert_block(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const kb_object name = kb_xacro_text_of(x, element, at.scope, "name");
    kb_object block = KB_NONE;
    if (!kb_xacro_look_up(x, at.scope, kb_xacro_prefixed(x, "**", name), &block) &&
        !kb_xacro_look_up(x, at.scope, kb_xacro_prefixed(x, "*", name), &block)) {
        kb_xacro_fail_undefined(x, at.scope, "block", "*", name.text);
    } else if (block.type == KB_ELEMENT_TYPE) {
        x->call_depth++;
        kb_xacro_expand_children(x, block.element, at);
        x->call_depth--;
    } else if (block.type == KB_BLOCK_TYPE && block.text[1] != '*') {
        append(x, at.parent, *block.block);
    } else if (block.type == KB_BLOCK_TYPE) {
        for (const kb_expanded *child = block.block->first; child && x->status == KB_OK;
             child = child->next)
            append(x, at.parent, *child);
    }
}

static void call_by_name(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    kb_xacro_call_macro(x, element, kb_xacro_text_of(x, element, at.scope, "macro").text, at);
}

static const struct {
    const char *name;
    void (*expand)(kb_xacro *x, const kb_xml *element, kb_xacro_place at);
    const char *sign; /* the attribute by which it is known without "xacro:" */
} directives[] = {
    {"property", define_property, "name"},     {"macro", define_macro, "name"},
    {"if", expand_condition, "value"},         {"unless", expand_condition, "value"},
    {"include", kb_xacro_include, "filename"}, {"insert_block", insert_block, "name"},
    {"arg", define_argument, "default"},       {"element", expand_element, NULL},
    {"attribute", expand_attribute, NULL},     {"call", call_by_name, NULL},
};

/* Files from before ROS Noetic may leave out "xacro:". */
static bool is_bare_call(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    return at.parent->path &&
           !is_listed(element->name,
                      NAMES("link", "joint", "inertial", "inertia", "mass", "origin", "visual",
                            "collision", "geometry", "material", "color", "texture", "box",
                            "cylinder", "sphere", "capsule", "mesh", "parent", "child", "axis",
                            "limit", "dynamics", "mimic", "calibration", "safety_controller",
                            "contact", "sensor", "gazebo", "transmission", "ros2_control")) &&
           kb_xacro_find_macro(x, element->name, &at.scope);
}

static void expand(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const bool has_prefix = strncmp(element->name, "xacro:", 6) == 0;
    const char *name = element->name + (has_prefix ? 6 : 0);
    for (size_t i = 0; i < KB_COUNT(directives); i++) {
        if (strcmp(name, directives[i].name) == 0 &&
            (has_prefix || (at.parent->path && directives[i].sign &&
                            kb_xacro_attribute(element, directives[i].sign)))) {
            directives[i].expand(x, element, at);
            return;
        }
    }
    if (has_prefix || is_bare_call(x, element, at))
        kb_xacro_call_macro(x, element, name, at);
    else
        copy_element(x, element, name, at);
}

static void expand_text(kb_xacro *x, const kb_text *text, kb_xacro_place at)
{
    if (text->size > 0)
        append(x, at.parent,
               (kb_expanded){
                   .text = kb_object_str(x, kb_xacro_substitute(x, at.scope, text->data)).text});
}

void kb_xacro_expand_children(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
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
        if (x->call_depth == 0)
            x->main_line = child->line;
        expand(x, child, at);
        expand_text(x, &child->tail, at);
    }
    x->element = before;
    x->main_line = line_before;
    x->depth--;
}

const kb_expanded *kb_xacro_expand(kb_xacro *x)
{
    x->trees = kb_object_collection(x, KB_DICT_TYPE);
    x->macros = kb_object_collection(x, KB_DICT_TYPE);
    const kb_xml *root = kb_xacro_parse_file(x, kb_files_find(x->files, x->main_path));
    const kb_xacro_place top = {kb_xacro_new_scope(x, NULL),
                                kb_xacro_allocate(x, sizeof *top.parent)};
    if (!root || !top.scope || !top.parent)
        return NULL;
    x->main_path = x->included_path = root->path;
    x->main_line = root->line;
    x->element = root;
    *top.parent = (kb_expanded){root->name, .attributes = kb_object_collection(x, KB_DICT_TYPE),
                                .path = root->path, .line = root->line, .main_line = root->line};
    kb_xacro_expand_children(x, root, top);
    expand_attributes(x, root, top); /* last, since a robot's name is often an argument */
    return x->status == KB_OK ? top.parent : NULL;
}

void kb_xacro_free(kb_xacro *x)
{
    for (size_t i = 1; i < kb_object_count(x->trees); i += 2)
        kb_xml_free((kb_xml *)x->trees.items->at[i].element);
    kb_document_free(&x->memory);
}
