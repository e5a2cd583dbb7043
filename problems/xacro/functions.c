#include "problems/xacro/functions.h"

#include "core/base/array.h"
#include "core/base/elementary.h"
#include "core/base/trig.h"
#include "problems/urdf/packages.h"
#include "problems/xacro/operators.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ANY = 1 << 30 };

typedef struct call {
    kb_xacro *x;
    const char *name;
    size_t count;
    const kb_object *at;
    kb_object arguments, keywords;
} call;

static bool is(const call *c, const char *name)
{
    return strcmp(c->name, name) == 0;
}

static double number_at(const call *c, size_t i, double otherwise)
{
    if (i < c->count && !kb_object_is_number(c->at[i]))
        kb_xacro_fail(c->x, "%s() takes a number, not %s", c->name, kb_object_type_name(c->at[i]));
    return i < c->count && kb_object_is_number(c->at[i]) ? c->at[i].number : otherwise;
}

static double elementary(const call *c, double a, double b)
{
    if (is(c, "sin") || is(c, "cos") || is(c, "tan"))
        return is(c, "cos") ? kb_cos(a) : kb_sin(a) / (is(c, "tan") ? kb_cos(a) : 1);
    if (is(c, "asin") || is(c, "acos")) {
        const double other = sqrt((1 - a) * (1 + a));
        return isnan(other) ? NAN : is(c, "asin") ? kb_atan2(a, other) : kb_atan2(other, a);
    }
    if (is(c, "atan") || is(c, "atan2"))
        return kb_atan2(a, c->count > 1 ? b : 1);
    if (is(c, "radians") || is(c, "degrees"))
        return a * (is(c, "radians") ? KB_PI / 180 : 180 / KB_PI);
    if (is(c, "sqrt") || is(c, "hypot"))
        return sqrt(is(c, "sqrt") ? a : a * a + b * b);
    if (is(c, "log") || is(c, "log2") || is(c, "log10"))
        return a <= 0 ? NAN
                      : kb_log(a) / (is(c, "log10")  ? kb_log(10)
                                     : is(c, "log2") ? kb_log(2)
                                     : c->count > 1  ? kb_log(b)
                                                     : 1);
    if (is(c, "exp") || is(c, "fabs"))
        return is(c, "exp") ? kb_exp(a) : fabs(a);
    return is(c, "fmod") ? fmod(a, b) : copysign(a, b);
}

static kb_object call_elementary(const call *c)
{
    const double a = number_at(c, 0, 0), b = number_at(c, 1, 0);
    const double result = isfinite(a) && isfinite(b) ? elementary(c, a, b) : NAN;
    return isfinite(result) ? kb_object_number(KB_FLOAT_TYPE, result)
                            : kb_xacro_fail(c->x, "%s() has no value at %g", c->name, a);
}

static kb_object call_pow(const call *c)
{
    return kb_object_operate(c->x, "**", kb_object_number(KB_FLOAT_TYPE, number_at(c, 0, 0)),
                             c->at[1]);
}

static kb_object call_rounding(const call *c)
{
    const double a = number_at(c, 0, 0), places = number_at(c, 1, 0);
    const kb_object_type own = c->at[0].type == KB_FLOAT_TYPE ? KB_FLOAT_TYPE : KB_INT_TYPE;
    if (is(c, "abs"))
        return kb_object_number(own, fabs(a));
    if (!isfinite(a) || !(places >= 0 && places <= 30))
        return kb_xacro_fail(c->x, "%s() cannot round %g to %g places", c->name, a, places);
    if (c->count == 1)
        return kb_object_number(KB_INT_TYPE, is(c, "floor")   ? floor(a)
                                             : is(c, "ceil")  ? ceil(a)
                                             : is(c, "round") ? nearbyint(a)
                                                              : trunc(a));
    char text[360];
    snprintf(text, sizeof text, "%.*f", (int)places, a);
    kb_xacro_spend(c->x, 16);
    return kb_object_number(own, strtod(text, NULL));
}

static kb_object call_number(const call *c)
{
    const kb_object given = c->at[0];
    const kb_object a =
        given.type == KB_STR_TYPE ? kb_object_parse_number(c->x, given.text) : given;
    if (!kb_object_is_number(a) ||
        (is(c, "int") &&
         (!isfinite(a.number) || (given.type == KB_STR_TYPE && a.type != KB_INT_TYPE))))
        return kb_xacro_fail(c->x, "%s() cannot take \"%.80s\"", c->name,
                             kb_object_str(c->x, given).text);
    return is(c, "int") ? kb_object_number(KB_INT_TYPE, trunc(a.number))
                        : kb_object_number(KB_FLOAT_TYPE, a.number);
}

static kb_object call_conversion(const call *c)
{
    if (is(c, "bool"))
        return kb_object_bool(kb_object_truth(c->at[0]));
    if (is(c, "str") || is(c, "dotify"))
        return is(c, "str") ? kb_object_str(c->x, c->at[0]) : c->at[0];
    kb_object list = kb_object_list(c->x, c->count > 0 ? c->at[0] : c->arguments);
    if (is(c, "len"))
        return kb_object_number(KB_INT_TYPE, (double)kb_object_count(list));
    if (is(c, "reversed"))
        return kb_object_slice(c->x, list,
                               (kb_object[]){KB_NONE, KB_NONE, kb_object_number(KB_INT_TYPE, -1)});
    if (is(c, "tuple") && list.type == KB_LIST_TYPE)
        list.type = KB_TUPLE_TYPE;
    return list;
}

static kb_object call_isinstance(const call *c)
{
    static const char *const names[] = {"", "bool", "int", "float", "str", "list", "tuple", "dict"};
    const kb_object_type type = c->at[0].type;
    const kb_object own = {KB_FUNCTION_TYPE, .text = type < KB_COUNT(names) ? names[type] : ""};
    return kb_object_bool(
        kb_object_compare(c->x, c->at[1].type == KB_TUPLE_TYPE ? "in" : "==", own, c->at[1]));
}

static kb_object call_reduction(const call *c)
{
    const kb_object list = c->count > 1 ? c->arguments : kb_object_list(c->x, c->at[0]);
    kb_object result =
        is(c, "sum") ? kb_object_number(KB_INT_TYPE, 0) : kb_object_bool(is(c, "all"));
    const bool picks = is(c, "min") || is(c, "max");
    if (picks && kb_object_count(list) == 0)
        return kb_xacro_fail(c->x, "%s() of nothing", c->name);
    for (size_t i = 0; i < kb_object_count(list) && c->x->status == KB_OK; i++) {
        const kb_object item = list.items->at[i];
        if (is(c, "sum"))
            result = kb_object_operate(c->x, "+", result, item);
        else if (picks &&
                 (i == 0 || kb_object_compare(c->x, is(c, "min") ? "<" : ">", item, result)))
            result = item;
        else if (!picks && kb_object_truth(item) != is(c, "all"))
            return kb_object_bool(is(c, "any"));
    }
    return result;
}

static kb_object call_sorted(const call *c)
{
    const kb_object list = kb_object_list(c->x, c->at[0]);
    for (size_t i = 1; i < kb_object_count(list); i++) {
        kb_object *at = list.items->at, item = at[i];
        size_t k = i;
        for (; k > 0 && kb_xacro_spend(c->x, 1) && kb_object_compare(c->x, "<", item, at[k - 1]);
             k--)
            at[k] = at[k - 1];
        at[k] = item;
    }
    return list;
}

static kb_object call_range(const call *c)
{
    const kb_object list = kb_object_collection(c->x, KB_LIST_TYPE);
    const double end = number_at(c, c->count > 1, 0), step = number_at(c, 2, 1);
    for (double at = c->count > 1 ? number_at(c, 0, 0) : 0;
         (end - at) * step > 0 && c->x->status == KB_OK;) {
        kb_object_push(c->x, list, kb_object_number(KB_INT_TYPE, at));
        at += step;
    }
    return list;
}

/* zip(), enumerate() and map(), which all go through their arguments side by side. */
static kb_object call_zip(const call *c)
{
    kb_xacro *x = c->x;
    const kb_object lists = kb_object_collection(x, KB_LIST_TYPE),
                    result = kb_object_collection(x, KB_LIST_TYPE);
    if (is(c, "map") && c->at[0].type != KB_FUNCTION_TYPE)
        return kb_xacro_fail(x, "map() takes a function first");
    for (size_t i = is(c, "map"); i < c->count; i++)
        kb_object_push(x, lists, kb_object_list(x, c->at[i]));
    for (size_t i = 0; kb_xacro_enter(x); i++) {
        const kb_object row = kb_object_collection(x, KB_TUPLE_TYPE);
        bool whole = true;
        if (is(c, "enumerate"))
            kb_object_push(x, row, kb_object_number(KB_INT_TYPE, (double)i));
        for (size_t k = 0; whole && k < kb_object_count(lists); k++) {
            whole = i < kb_object_count(lists.items->at[k]);
            kb_object_push(x, row, whole ? lists.items->at[k].items->at[i] : KB_NONE);
        }
        if (whole)
            kb_object_push(x, result,
                           is(c, "map") ? kb_xacro_call(x, c->at[0].text, row, KB_NONE) : row);
        x->depth--;
        if (!whole)
            break;
    }
    return result;
}

static kb_object call_dict(const call *c)
{
    const kb_object dict = kb_object_collection(c->x, KB_DICT_TYPE);
    const bool of_pairs = c->count > 0 && c->at[0].type != KB_DICT_TYPE;
    const kb_object pairs = of_pairs ? kb_object_list(c->x, c->at[0]) : KB_NONE;
    for (size_t i = 0; i < kb_object_count(pairs); i++) {
        const kb_object pair = pairs.items->at[i];
        if (!kb_object_is_sequence(pair) || pair.items->count != 2)
            return kb_xacro_fail(c->x, "dict() takes pairs");
        kb_object_set(c->x, dict, pair.items->at[0], pair.items->at[1]);
    }
    const kb_object sources[] = {c->count > 0 && !of_pairs ? c->at[0] : KB_NONE, c->keywords};
    for (size_t k = 0; k < 2; k++) {
        for (size_t i = 0; i < kb_object_count(sources[k]); i += 2)
            kb_object_set(c->x, dict, sources[k].items->at[i], sources[k].items->at[i + 1]);
    }
    return dict;
}

static kb_object call_message(const call *c)
{
    return is(c, "fatal")
               ? kb_xacro_fail(c->x, "%.500s", kb_object_join(c->x, " ", c->arguments).text)
               : kb_object_text("");
}

static kb_object call_tokenize(const call *c)
{
    const kb_object list = kb_object_collection(c->x, KB_LIST_TYPE),
                    text = kb_object_str(c->x, c->at[0]);
    const char *separators = c->count > 1 ? kb_object_str(c->x, c->at[1]).text : ",; ";
    kb_xacro_spend(c->x, text.size / 8);
    for (const char *at = text.text; *at && kb_xacro_spend(c->x, strlen(separators) / 8);) {
        const size_t size = strcspn(at, separators);
        if (size > 0)
            kb_object_push(c->x, list, kb_object_copy(c->x, at, size));
        at += size + strspn(at + size, separators);
    }
    return list;
}

static kb_object call_arg(const call *c)
{
    const kb_object name = kb_object_str(c->x, c->at[0]);
    const kb_object *value = kb_object_find(c->x, c->x->arguments, name);
    kb_object_set(c->x, c->x->known_arguments, name, KB_NONE);
    return value ? *value
                 : kb_xacro_fail(
                       c->x,
                       "the argument \"%.80s\" has no default; give it with args: {%.80s: VALUE}",
                       name.text, name.text);
}

static kb_object call_env(const call *c)
{
    const char *name = kb_object_str(c->x, c->at[0]).text, *value = getenv(name);
    if (value)
        return kb_object_copy(c->x, value, strlen(value));
    if (is(c, "env"))
        return kb_xacro_fail(c->x, "the environment variable %.80s is not set", name);
    return c->count > 1 ? c->at[1] : kb_object_text("");
}

/* A package is looked for only when a file of it is read, so the expansion is the same on every
 * machine, and a package that holds only a simulator's settings may be missing. */
static kb_object call_find(const call *c)
{
    return kb_object_operate(c->x, "+", kb_object_text("package://"),
                             kb_object_str(c->x, c->at[0]));
}

static kb_object call_file(const call *c)
{
    const char *name = kb_object_str(c->x, c->at[0]).text;
    if (is(c, "load_yaml"))
        return kb_xacro_load_yaml(c->x, name);
    kb_text path = {0};
    kb_xacro_locate(c->x, name, &path);
    char *full = path.data && !c->x->files->sealed ? realpath(path.data, NULL) : NULL;
    const char *text = full ? full : kb_text_string(&path);
    const kb_object result = kb_object_copy(c->x, text, strlen(text));
    free(full);
    kb_text_free(&path);
    return result;
}

static const struct {
    const char *names; /* each between blanks */
    size_t min, max;   /* of arguments */
    kb_object (*call)(const call *c);
} functions[] = {
    {" sin cos tan asin acos atan radians degrees sqrt exp log2 log10 fabs ", 1, 1,
     call_elementary},
    {" atan2 hypot fmod copysign ", 2, 2, call_elementary},
    {" log ", 1, 2, call_elementary},
    {" pow ", 2, 2, call_pow},
    {" abs floor ceil trunc ", 1, 1, call_rounding},
    {" round ", 1, 2, call_rounding},
    {" int float ", 1, 1, call_number},
    {" bool str len reversed dotify ", 1, 1, call_conversion},
    {" list tuple ", 0, 1, call_conversion},
    {" isinstance ", 2, 2, call_isinstance},
    {" sum any all ", 1, 1, call_reduction},
    {" min max ", 1, ANY, call_reduction},
    {" sorted ", 1, 1, call_sorted},
    {" range ", 1, 3, call_range},
    {" enumerate ", 1, 1, call_zip},
    {" zip map ", 2, ANY, call_zip},
    {" dict ", 0, 1, call_dict},
    {" message warning error fatal print_location ", 0, ANY, call_message},
    {" tokenize ", 1, 2, call_tokenize},
    {" arg ", 1, 1, call_arg},
    {" env ", 1, 1, call_env},
    {" optenv ", 1, 2, call_env},
    {" find ", 1, 1, call_find},
    {" load_yaml abs_filename ", 1, 1, call_file},
};

static bool lists(const char *names, const char *name)
{
    char word[32];
    return snprintf(word, sizeof word, " %.29s ", name) > 2 && strstr(names, word);
}

bool kb_xacro_builtin(const char *name, kb_object *value)
{
    static const struct {
        const char *names;
        kb_object value;
    } constants[] = {{" pi ", {KB_FLOAT_TYPE, .number = KB_PI}},
                     {" tau ", {KB_FLOAT_TYPE, .number = 2 * KB_PI}},
                     {" e ", {KB_FLOAT_TYPE, .number = M_E}},
                     {" inf ", {KB_FLOAT_TYPE, .number = INFINITY}},
                     {" nan ", {KB_FLOAT_TYPE, .number = NAN}},
                     {" True true ", {KB_BOOL_TYPE, .number = 1}},
                     {" False false ", {KB_BOOL_TYPE, .number = 0}},
                     {" None ", {.type = KB_NONE_TYPE}}};
    for (size_t i = 0; i < KB_COUNT(constants); i++) {
        *value = constants[i].value;
        if (lists(constants[i].names, name))
            return true;
    }
    *value = (kb_object){KB_FUNCTION_TYPE, .text = name};
    bool found = lists(" math python xacro ", name);
    for (size_t i = 0; !found && i < KB_COUNT(functions); i++)
        found = lists(functions[i].names, name);
    return found;
}

kb_object kb_xacro_call(kb_xacro *x, const char *name, kb_object arguments, kb_object keywords)
{
    const size_t count = kb_object_count(arguments);
    for (size_t i = 0; i < KB_COUNT(functions) && kb_xacro_spend(x, 1); i++) {
        if (!lists(functions[i].names, name))
            continue;
        const call c = {x, name, count, arguments.items->at, arguments, keywords};
        if (count < functions[i].min || count > functions[i].max)
            return kb_xacro_fail(x, "%s() cannot take %zu argument%s", name, count,
                                 count == 1 ? "" : "s");
        if (kb_object_count(keywords) > 0 && !is(&c, "dict") && functions[i].call != call_message)
            return kb_xacro_fail(x, "%s() takes no argument by name", name);
        return functions[i].call(&c);
    }
    return kb_xacro_fail(x, "%.80s is not a function", name);
}

/* What a macro names is relative to the file that calls it, and failing that to its own. */
bool kb_xacro_locate(kb_xacro *x, const char *name, kb_text *path)
{
    enum { STEPS = 5000 }; /* the disk is slow */
    if (!kb_xacro_spend(x, STEPS))
        return false;
    kb_status status = kb_package_resolve(x->files, x->included_path, name, path, x->error);
    if (status == KB_BAD_INPUT && x->element->path != x->included_path)
        status = kb_package_resolve(x->files, x->element->path, name, path, x->error);
    return kb_xacro_check(x, status);
}

const kb_file *kb_xacro_open(kb_xacro *x, const char *name)
{
    kb_text path = {0};
    const kb_file *file = NULL;
    if (kb_xacro_locate(x, name, &path) &&
        kb_xacro_check(x, kb_package_read(x->files, "", path.data, &file, x->error)))
        kb_xacro_spend(x, file->bytes.size / 4);
    kb_text_free(&path);
    return x->status == KB_OK ? file : NULL;
}
