/* The call of a macro. */
#include "problems/xacro/evaluate.h"
#include "problems/xacro/expand.h"

#include <string.h>

static const char blanks[] = " \t\n";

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
    const size_t size = *at == ':' || *at == '=' ? 1 : strcspn(at, " \t\n:=");
    parameter p = {.name = kb_object_copy(x, at, size)};
    const char *sign = at + size + strspn(at + size, blanks);
    sign += *sign == ':';
    const bool has_default = *sign == '=';
    at = has_default ? sign + 1 + strspn(sign + 1, blanks) : at + size;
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
static void bind(kb_xacro *x, const kb_xml *call, const kb_xml *macro, kb_xacro_place at,
                 kb_xacro_scope *inner)
{
    const char *name = kb_xacro_attribute(macro, "name"),
               *list = kb_xacro_attribute(macro, "params");
    kb_expanded blocks = {.attributes = kb_object_collection(x, KB_DICT_TYPE),
                          .path = at.parent->path};
    const kb_object given = kb_object_collection(x, KB_DICT_TYPE);
    for (const char *const *a = call->attributes; *a && kb_xacro_spend(x, 1); a += 2) {
        if (strncmp(*a, "xmlns:", 6) != 0 &&
            (strcmp(*a, "macro") != 0 || strcmp(call->name, "xacro:call") != 0))
            kb_object_set(x, given, kb_object_text(*a), kb_xacro_substitute(x, at.scope, a[1]));
    }
    kb_xacro_expand_children(x, call, (kb_xacro_place){at.scope, &blocks});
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
            kb_xacro_fail_undefined(x, &(kb_xacro_scope){.names = inner->names}, "parameter", "",
                                    given.items->at[i].text);
    }
    if (missing)
        kb_xacro_fail(x, "the macro \"%.80s\" needs \"%.80s\"", name, missing);
    if (block)
        kb_xacro_fail(x, "the macro \"%.80s\" has no parameter for the block <%.80s>", name,
                      block->name);
}

const kb_xml *kb_xacro_find_macro(kb_xacro *x, const char *name, kb_xacro_scope **scope)
{
    kb_object found = KB_NONE;
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(name, '.')) {
        if (!kb_xacro_look_up(x, *scope, kb_object_copy(x, name, (size_t)(dot - name)), &found) ||
            found.type != KB_NAMESPACE_TYPE)
            break;
        *scope = found.scope;
        name = dot + 1;
    }
    const kb_object key = kb_xacro_prefixed(x, "<", kb_object_text(name));
    return (kb_xacro_look_up(x, *scope, key, &found) ||
            kb_xacro_look_up(x, &(kb_xacro_scope){.names = x->macros}, key, &found)) &&
                   found.type == KB_ELEMENT_TYPE
               ? found.element
               : NULL;
}

void kb_xacro_call_macro(kb_xacro *x, const kb_xml *element, const char *name, kb_xacro_place at)
{
    kb_xacro_scope *outer = at.scope;
    const kb_xml *macro = kb_xacro_find_macro(x, name, &outer);
    kb_xacro_scope *inner = kb_xacro_new_scope(x, outer);
    if (!macro)
        kb_xacro_fail_undefined(x, outer, "macro", "<", name);
    if (!macro || !inner)
        return;
    bind(x, element, macro, at, inner);
    x->call_depth++;
    kb_xacro_expand_children(x, macro, (kb_xacro_place){inner, at.parent});
    x->call_depth--;
}
