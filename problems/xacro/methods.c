/* The methods of strings, lists and dicts. */
#include "problems/xacro/functions.h"
#include "problems/xacro/operators.h"

#include <string.h>

static const char blanks[] = " \t\n\r";

typedef struct method {
    kb_xacro *x;
    kb_object owner;
    const char *name;
    size_t count;
    const kb_object *at;
} method;

static bool is(const method *m, const char *name, size_t min, size_t max)
{
    return strcmp(m->name, name) == 0 && m->count >= min && m->count <= max;
}

static kb_object refuse(const method *m)
{
    return kb_xacro_fail(m->x, "%s has no method %.80s() of %zu argument%s that is understood",
                         kb_object_type_name(m->owner), m->name, m->count,
                         m->count == 1 ? "" : "s");
}

static const char *text_at(const method *m, size_t i)
{
    if (m->at[i].type == KB_STR_TYPE && kb_xacro_spend(m->x, m->at[i].size / 8))
        return m->at[i].text;
    kb_xacro_fail(m->x, "%s() takes a string, not %s", m->name, kb_object_type_name(m->at[i]));
    return "";
}

/* At `separator`, or at blanks if it is NULL. */
static kb_object split(const method *m, const char *separator)
{
    const kb_object list = kb_object_collection(m->x, KB_LIST_TYPE);
    if (separator && !*separator)
        return kb_xacro_fail(m->x, "%s() cannot take an empty string", m->name);
    for (const char *at = m->owner.text; at && m->x->status == KB_OK;) {
        at += separator ? 0 : strspn(at, blanks);
        const char *end = separator ? strstr(at, separator) : strpbrk(at, blanks);
        if (separator || *at)
            kb_object_push(m->x, list,
                           kb_object_copy(m->x, at, end ? (size_t)(end - at) : strlen(at)));
        at = end ? end + (separator ? strlen(separator) : 1) : NULL;
    }
    return list;
}

static kb_object strip(const method *m)
{
    bool stripped[256] = {0};
    for (const char *c = m->count > 0 ? text_at(m, 0) : blanks; *c; c++)
        stripped[(unsigned char)*c] = true;
    const char *start = m->owner.text, *end = start + m->owner.size;
    while (*m->name != 'r' && stripped[(unsigned char)*start])
        start++;
    while (*m->name != 'l' && end > start && stripped[(unsigned char)end[-1]])
        end--;
    return kb_object_copy(m->x, start, (size_t)(end - start));
}

static kb_object change_case(const method *m)
{
    char *text = kb_xacro_allocate(m->x, m->owner.size + 1);
    for (size_t i = 0; text && i < m->owner.size; i++) {
        const bool raised = *m->name == 'u' || (*m->name == 'c' && i == 0);
        const char c = m->owner.text[i], from = raised ? 'a' : 'A';
        text[i] = (char)(c >= from && c < from + 26 ? c ^ ('a' - 'A') : c);
    }
    return kb_object_text(text ? text : "");
}

static kb_object call_on_text(const method *m)
{
    const kb_object owner = m->owner;
    if (is(m, "split", 0, 1))
        return split(m, m->count > 0 ? text_at(m, 0) : NULL);
    if (is(m, "replace", 2, 2))
        return kb_object_join(m->x, text_at(m, 1), split(m, text_at(m, 0)));
    if (is(m, "join", 1, 1))
        return kb_object_join(m->x, owner.text, kb_object_list(m->x, m->at[0]));
    if (is(m, "strip", 0, 1) || is(m, "lstrip", 0, 1) || is(m, "rstrip", 0, 1))
        return strip(m);
    if (is(m, "lower", 0, 0) || is(m, "upper", 0, 0) || is(m, "capitalize", 0, 0))
        return change_case(m);
    if (is(m, "isdigit", 0, 0))
        return kb_object_bool(owner.size > 0 && strspn(owner.text, "0123456789") == owner.size);
    if (is(m, "find", 1, 1)) {
        const char *found = strstr(owner.text, text_at(m, 0));
        return kb_object_number(KB_INT_TYPE, found ? (double)(found - owner.text) : -1);
    }
    if (!is(m, "startswith", 1, 1) && !is(m, "endswith", 1, 1))
        return refuse(m);
    const kb_object part = kb_object_text(text_at(m, 0));
    return kb_object_bool(part.size <= owner.size &&
                          memcmp(owner.text + (*m->name == 'e' ? owner.size - part.size : 0),
                                 part.text, part.size) == 0);
}

static kb_object pop(const method *m)
{
    const kb_object index = m->count > 0 ? m->at[0] : kb_object_number(KB_INT_TYPE, -1);
    const kb_object item = kb_object_index(m->x, m->owner, index);
    kb_items *items = m->owner.items;
    if (!kb_xacro_spend(m->x, items->count / 8))
        return KB_NONE;
    const size_t at = (size_t)(index.number + (index.number < 0 ? (double)items->count : 0));
    memmove(items->at + at, items->at + at + 1, (--items->count - at) * sizeof item);
    return item;
}

static kb_object call_on_sequence(const method *m)
{
    if (is(m, "index", 1, 1)) {
        for (size_t i = 0; i < m->owner.items->count && kb_xacro_spend(m->x, 1); i++) {
            if (kb_object_equal(m->x, m->owner.items->at[i], m->at[0]))
                return kb_object_number(KB_INT_TYPE, (double)i);
        }
        return kb_xacro_fail(m->x, "%.80s is not in the list", kb_object_str(m->x, m->at[0]).text);
    }
    if (m->owner.type == KB_TUPLE_TYPE)
        return refuse(m);
    if (is(m, "pop", 0, 1))
        return pop(m);
    if (is(m, "copy", 0, 0))
        return kb_object_list(m->x, m->owner);
    if (is(m, "append", 1, 1)) {
        kb_object_push(m->x, m->owner, m->at[0]);
        return KB_NONE;
    }
    if (!is(m, "extend", 1, 1))
        return refuse(m);
    const kb_object more = kb_object_list(m->x, m->at[0]);
    for (size_t i = 0; i < kb_object_count(more); i++)
        kb_object_push(m->x, m->owner, more.items->at[i]);
    return KB_NONE;
}

static kb_object call_on_dict(const method *m)
{
    if (is(m, "get", 1, 2)) {
        const kb_object *found = kb_object_find(m->x, m->owner, m->at[0]);
        return found ? *found : m->count > 1 ? m->at[1] : KB_NONE;
    }
    if (is(m, "keys", 0, 0))
        return kb_object_list(m->x, m->owner);
    if (is(m, "update", 1, 1) && m->at[0].type == KB_DICT_TYPE) {
        for (size_t i = 0; i < m->at[0].items->count; i += 2)
            kb_object_set(m->x, m->owner, m->at[0].items->at[i], m->at[0].items->at[i + 1]);
        return KB_NONE;
    }
    if (!is(m, "values", 0, 0) && !is(m, "items", 0, 0))
        return refuse(m);
    const kb_object list = kb_object_collection(m->x, KB_LIST_TYPE);
    for (size_t i = 0; i < m->owner.items->count; i += 2) {
        const kb_object pair = kb_object_collection(m->x, KB_TUPLE_TYPE), *at = m->owner.items->at;
        kb_object_push(m->x, pair, at[i]);
        kb_object_push(m->x, pair, at[i + 1]);
        kb_object_push(m->x, list, *m->name == 'v' ? at[i + 1] : pair);
    }
    return list;
}

kb_object kb_xacro_call_method(kb_xacro *x, kb_object owner, const char *name, kb_object arguments)
{
    if (!kb_xacro_spend(x, owner.type == KB_STR_TYPE ? owner.size / 8 : 1))
        return KB_NONE;
    const method m = {x, owner, name, arguments.items->count, arguments.items->at};
    if (owner.type == KB_STR_TYPE)
        return call_on_text(&m);
    if (owner.type == KB_DICT_TYPE)
        return call_on_dict(&m);
    return kb_object_is_sequence(owner) ? call_on_sequence(&m) : refuse(&m);
}
