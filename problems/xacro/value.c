#include "problems/xacro/value.h"

#include "problems/files/scalars.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { BYTES_A_STEP = 32, KEYS_A_STEP = 8 };

bool kb_xacro_check(kb_xacro *x, kb_status status)
{
    if (status == KB_OK || x->status != KB_OK)
        return x->status == KB_OK;
    x->status = status;
    if (status == KB_NO_MEMORY || !x->element)
        return false;
    kb_error_prefix(x->error, "%s:%zu: ", x->element->path, x->element->line);
    if (x->element->path != x->main_path || x->element->line != x->main_line) {
        const kb_error cause = *x->error;
        kb_error_set(x->error, "%s (from %s:%zu)", cause.message, x->main_path, x->main_line);
    }
    return false;
}

kb_object kb_xacro_fail(kb_xacro *x, const char *format, ...)
{
    if (x->status != KB_OK)
        return KB_NONE;
    va_list arguments;
    va_start(arguments, format);
    char message[sizeof x->error->message];
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    kb_xacro_check(x, kb_fail(x->error, KB_BAD_INPUT, "%s", message));
    return KB_NONE;
}

bool kb_xacro_spend(kb_xacro *x, size_t steps)
{
    x->steps += steps;
    if (x->steps > KB_XACRO_MAX_STEPS)
        kb_xacro_fail(x, "the macros take more than the limit of %d steps", KB_XACRO_MAX_STEPS);
    return x->status == KB_OK;
}

bool kb_xacro_enter(kb_xacro *x)
{
    if (x->depth == KB_XACRO_MAX_DEPTH)
        kb_xacro_fail(x,
                      "macros, includes and expressions are nested past the limit of %d; does one "
                      "use itself without end?",
                      KB_XACRO_MAX_DEPTH);
    const bool entered = kb_xacro_spend(x, 1);
    x->depth += entered;
    return entered;
}

void *kb_xacro_allocate(kb_xacro *x, size_t size)
{
    x->bytes += size;
    if (x->bytes > KB_XACRO_MAX_BYTES)
        kb_xacro_fail(x, "the macros take more than the limit of %d MiB", KB_XACRO_MAX_BYTES >> 20);
    if (x->status != KB_OK)
        return NULL;
    void *block = kb_document_allocate(&x->memory, 1, size);
    if (!block)
        kb_xacro_check(x, kb_fail_memory(x->error));
    return block;
}

kb_object kb_object_text(const char *text)
{
    return (kb_object){KB_STR_TYPE, text, .size = strlen(text)};
}

kb_object kb_object_copy(kb_xacro *x, const char *text, size_t size)
{
    char *copy = kb_xacro_allocate(x, size + 1);
    return kb_object_text(copy ? memcpy(copy, text, size) : "");
}

kb_object kb_object_collection(kb_xacro *x, kb_object_type type)
{
    kb_items *items = kb_xacro_allocate(x, sizeof *items);
    return items ? (kb_object){type, .items = items} : KB_NONE;
}

size_t kb_object_count(kb_object collection)
{
    return kb_object_is_sequence(collection) || collection.type == KB_DICT_TYPE
               ? collection.items->count
               : 0;
}

void kb_object_push(kb_xacro *x, kb_object collection, kb_object item)
{
    if (!kb_xacro_spend(x, 1) || collection.type == KB_NONE_TYPE)
        return;
    kb_items *items = collection.items;
    if (items->count == items->capacity) {
        kb_object *larger = kb_xacro_allocate(x, (2 * items->count + 2) * sizeof *larger);
        if (!larger)
            return;
        for (size_t i = 0; i < items->count; i++)
            larger[i] = items->at[i];
        *items = (kb_items){larger, items->count, 2 * items->count + 2};
    }
    items->at[items->count++] = item;
}

kb_object *kb_object_find(kb_xacro *x, kb_object dict, kb_object key)
{
    const size_t count = kb_object_count(dict);
    kb_xacro_spend(x, count / 2 / KEYS_A_STEP);
    for (size_t i = 0; i + 1 < count && x->status == KB_OK; i += 2) {
        if (kb_object_equal(x, dict.items->at[i], key))
            return &dict.items->at[i + 1];
    }
    return NULL;
}

void kb_object_set(kb_xacro *x, kb_object dict, kb_object key, kb_object value)
{
    kb_object *found = kb_object_find(x, dict, key);
    if (found) {
        *found = value;
        return;
    }
    kb_object_push(x, dict, key);
    kb_object_push(x, dict, value);
    if (kb_object_count(dict) % 2 == 1) /* the second failed */
        dict.items->count--;
}

bool kb_object_truth(kb_object a)
{
    if (kb_object_is_number(a))
        return a.number != 0;
    if (a.type == KB_STR_TYPE)
        return a.size > 0;
    return a.type > KB_DICT_TYPE || kb_object_count(a) > 0;
}

bool kb_object_equal(kb_xacro *x, kb_object a, kb_object b)
{
    if (kb_object_is_number(a) && kb_object_is_number(b))
        return a.number == b.number;
    if (a.type != b.type || a.type == KB_NONE_TYPE)
        return a.type == b.type;
    if (a.type == KB_STR_TYPE)
        return a.size == b.size && kb_xacro_spend(x, a.size / BYTES_A_STEP) &&
               memcmp(a.text, b.text, a.size) == 0;
    if (a.type > KB_DICT_TYPE)
        return a.type == KB_FUNCTION_TYPE ? strcmp(a.text, b.text) == 0 : a.scope == b.scope;
    if (a.items->count != b.items->count || !kb_xacro_enter(x))
        return false;
    bool same = true;
    for (size_t i = 0; same && i < a.items->count; i++) {
        const kb_object *other = &b.items->at[i];
        if (a.type == KB_DICT_TYPE)
            other = kb_object_find(x, b, a.items->at[i++]);
        same = other && kb_xacro_spend(x, 1) && kb_object_equal(x, a.items->at[i], *other);
    }
    x->depth--;
    return same;
}

const char *kb_object_type_name(kb_object a)
{
    static const char *const names[] = {"None",   "a bool",  "an int", "a float",     "a string",
                                        "a list", "a tuple", "a dict", "a namespace", "a function"};
    return a.type <= KB_FUNCTION_TYPE ? names[a.type] : "a block";
}

static kb_object number_text(kb_xacro *x, kb_object a)
{
    char text[320];
    if (isnan(a.number))
        return kb_object_text("nan");
    if (a.type == KB_INT_TYPE)
        snprintf(text, sizeof text, "%.0f", a.number + 0.0); /* an int has no -0 */
    else if (a.number == floor(a.number) && fabs(a.number) < 1e16)
        snprintf(text, sizeof text, "%.0f.0", a.number);
    else
        snprintf(text, sizeof text, "%s", kb_exact(a.number).text);
    kb_xacro_spend(x, 16);
    return kb_object_copy(x, text, strlen(text));
}

static kb_object collection_text(kb_xacro *x, kb_object a)
{
    static const char *const brackets[][2] = {{"[", "]"}, {"(", ")"}, {"{", "}"}};
    const kb_object parts = kb_object_collection(x, KB_LIST_TYPE);
    if (!kb_xacro_enter(x))
        return kb_object_text("");
    kb_object_push(x, parts, kb_object_text(brackets[a.type - KB_LIST_TYPE][0]));
    for (size_t i = 0; i < a.items->count && x->status == KB_OK; i++) {
        const kb_object quote = kb_object_text(a.items->at[i].type == KB_STR_TYPE ? "'" : "");
        if (i > 0)
            kb_object_push(x, parts, kb_object_text(a.type == KB_DICT_TYPE && i % 2 ? ": " : ", "));
        kb_object_push(x, parts, quote);
        kb_object_push(x, parts, a.items->at[i]);
        kb_object_push(x, parts, quote);
    }
    if (a.type == KB_TUPLE_TYPE && a.items->count == 1)
        kb_object_push(x, parts, kb_object_text(","));
    kb_object_push(x, parts, kb_object_text(brackets[a.type - KB_LIST_TYPE][1]));
    const kb_object text = kb_object_join(x, "", parts);
    x->depth--;
    return text;
}

kb_object kb_object_str(kb_xacro *x, kb_object a)
{
    if (a.type == KB_STR_TYPE)
        return a;
    if (a.type == KB_BOOL_TYPE)
        return kb_object_text(a.number != 0 ? "True" : "False");
    if (kb_object_is_number(a))
        return number_text(x, a);
    if (a.type > KB_DICT_TYPE)
        kb_xacro_fail(x, "%s cannot be written as text", kb_object_type_name(a));
    return a.type == KB_NONE_TYPE || a.type > KB_DICT_TYPE ? kb_object_text("None")
                                                           : collection_text(x, a);
}

kb_object kb_object_list(kb_xacro *x, kb_object a)
{
    const kb_object list = kb_object_collection(x, KB_LIST_TYPE);
    if (a.type < KB_STR_TYPE || a.type > KB_DICT_TYPE)
        return kb_xacro_fail(x, "%s has no items", kb_object_type_name(a));
    for (const char *at = a.text; a.type == KB_STR_TYPE && *at && x->status == KB_OK;) {
        const kb_character c = kb_take_character(&at, a.text + a.size);
        kb_object_push(x, list, kb_object_copy(x, c.bytes, c.size));
    }
    for (size_t i = 0; i < kb_object_count(a) && x->status == KB_OK;
         i += a.type == KB_DICT_TYPE ? 2 : 1)
        kb_object_push(x, list, a.items->at[i]);
    return list;
}

kb_object kb_object_join(kb_xacro *x, const char *separator, kb_object list)
{
    const size_t count = kb_object_count(list), gap = strlen(separator);
    kb_object *parts = kb_xacro_allocate(x, (count + 1) * sizeof *parts);
    size_t size = 1;
    for (size_t i = 0; parts && i < count; i++) {
        parts[i] = kb_object_str(x, list.items->at[i]);
        size += parts[i].size + gap;
    }
    char *text = kb_xacro_allocate(x, size), *end = text;
    if (!parts || !text)
        return kb_object_text("");
    for (size_t i = 0; i < count; i++)
        end = stpcpy(stpcpy(end, i > 0 ? separator : ""), parts[i].text);
    return kb_object_text(text);
}

kb_object kb_object_parse_number(kb_xacro *x, const char *text)
{
    static const char blanks[] = " \t\n";
    char word[400];
    const char *start = text + strspn(text, blanks);
    const size_t size = strcspn(start, blanks);
    kb_xacro_spend(x, strlen(text) / BYTES_A_STEP);
    if (size >= sizeof word || start[size + strspn(start + size, blanks)])
        return KB_NONE;
    snprintf(word, sizeof word, "%.*s", (int)size, start);
    const char *digits = word + (*word == '-' || *word == '+');
    if (strcasecmp(digits, "inf") == 0 || strcasecmp(digits, "infinity") == 0)
        return kb_object_number(KB_FLOAT_TYPE, *word == '-' ? -INFINITY : INFINITY);
    if (strcasecmp(digits, "nan") == 0)
        return kb_object_number(KB_FLOAT_TYPE, NAN);

    double number = 0;
    kb_error ignored;
    if (!*digits || !strchr("0123456789.", *digits) || digits[strspn(digits, "0123456789.eE+-")] ||
        kb_parse_number(word, &number, &ignored) != KB_OK)
        return KB_NONE;
    return kb_object_number(strpbrk(digits, ".eE") ? KB_FLOAT_TYPE : KB_INT_TYPE, number);
}

void kb_object_offer_keys(kb_object dict, const char *prefix, kb_suggestion *suggestion)
{
    for (size_t i = 0; i < kb_object_count(dict); i += 2) {
        const kb_object key = dict.items->at[i];
        if (key.type == KB_STR_TYPE && key.size < 100 && strspn(key.text, "<*") == strlen(prefix) &&
            strncmp(key.text, prefix, strlen(prefix)) == 0)
            kb_suggestion_offer(suggestion, key.text + strlen(prefix));
    }
}

kb_object kb_xacro_fail_unknown(kb_xacro *x, const char *what, const kb_suggestion *suggestion)
{
    return suggestion->best ? kb_xacro_fail(x, "unknown %s \"%.80s\"; did you mean \"%s\"?", what,
                                            suggestion->word, suggestion->best)
                            : kb_xacro_fail(x, "unknown %s \"%.80s\"", what, suggestion->word);
}
