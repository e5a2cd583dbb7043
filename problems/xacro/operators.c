#include "problems/xacro/operators.h"

#include "core/base/elementary.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool is_whole(kb_object a)
{
    return a.type == KB_INT_TYPE || a.type == KB_BOOL_TYPE;
}

/* A square and a square root are exactly rounded, as they are in Python. */
static double power(double base, double exponent)
{
    if (exponent == 0.5)
        return sqrt(base);
    if (exponent != floor(exponent) || fabs(exponent) > 1100)
        return base < 0 ? NAN : kb_pow(base, exponent);
    double product = 1;
    for (unsigned bits = (unsigned)fabs(exponent); bits > 0; bits >>= 1) {
        product *= bits & 1 ? base : 1;
        base *= base;
    }
    return exponent < 0 ? 1 / product : product;
}

static kb_object calculate(kb_xacro *x, const char *sign, kb_object left, kb_object right)
{
    const double a = left.number, b = right.number;
    const kb_object_type type = is_whole(left) && is_whole(right) ? KB_INT_TYPE : KB_FLOAT_TYPE;
    if (strcmp(sign, "**") == 0) {
        const double result = power(a, b);
        if (!isfinite(result) && isfinite(a) && isfinite(b))
            return kb_xacro_fail(x, "%g to the power of %g is no finite, real number", a, b);
        return kb_object_number(b < 0 ? KB_FLOAT_TYPE : type, result);
    }
    if (strchr("+-*", *sign))
        return kb_object_number(type, *sign == '+' ? a + b : *sign == '-' ? a - b : a * b);
    if (b == 0)
        return kb_xacro_fail(x, "division by zero");
    if (strcmp(sign, "/") == 0)
        return kb_object_number(KB_FLOAT_TYPE, a / b);
    double rest = fmod(a, b);
    rest = rest == 0 ? copysign(0, b) : (rest < 0) != (b < 0) ? rest + b : rest;
    return kb_object_number(type, *sign == '%' ? rest : round((a - rest) / b));
}

/* One of %s, %d, %i, %e, %f and %g, with a width and a precision. */
static kb_object format_field(kb_xacro *x, const char **at, kb_object value)
{
    const size_t size = strspn(*at + 1, "0123456789.+- ");
    const char letter = (*at)[1 + size];
    int width = 0, precision = -1, *part = &width;
    for (const char *c = *at + 1; size <= 5 && c <= *at + size; c++) {
        if (*c == '.')
            *(part = &precision) = 0;
        else
            *part = *c >= '0' && *c <= '9' ? *part * 10 + *c - '0' : 100;
    }
    const bool zeros = (*at)[1] == '0';
    if (letter == 's' && size == 0) {
        *at += 2;
        return kb_object_str(x, value);
    }
    if (!letter || !strchr("diefg", letter) || size > 5 || width > 99 || precision > 99 ||
        !kb_object_is_number(value))
        return kb_xacro_fail(x, "cannot format %s by \"%.10s\"", kb_object_type_name(value), *at);
    *at += size + 2;
    char text[512];
    if (letter == 'e' || letter == 'g')
        snprintf(text, sizeof text, letter == 'e' ? "%*.*e" : "%*.*g", width, precision,
                 value.number);
    else
        snprintf(text, sizeof text, zeros ? "%0*.*f" : "%*.*f", width,
                 letter == 'f' ? precision : 0,
                 letter == 'f' ? value.number : trunc(value.number) + 0.0);
    kb_xacro_spend(x, 16);
    return kb_object_copy(x, text, strlen(text));
}

static kb_object format(kb_xacro *x, const char *pattern, kb_object values)
{
    const kb_object parts = kb_object_collection(x, KB_LIST_TYPE);
    const bool many = values.type == KB_TUPLE_TYPE;
    const size_t count = many ? values.items->count : 1;
    size_t used = 0;
    for (const char *at = pattern; *at && x->status == KB_OK;) {
        const bool doubled = at[0] == '%' && at[1] == '%';
        const size_t size = doubled ? 1 : strcspn(at, "%");
        if (size > 0) {
            kb_object_push(x, parts, kb_object_copy(x, at, size));
            at += size + doubled;
        } else if (used++ < count) {
            kb_object_push(x, parts,
                           format_field(x, &at, many ? values.items->at[used - 1] : values));
        } else {
            break;
        }
    }
    return used == count ? kb_object_join(x, "", parts)
                         : kb_xacro_fail(x, "\"%.80s\" does not format %zu values", pattern, count);
}

/* Of strings or of sequences of one type: `a`, that many times, and then any `b`. */
static kb_object concatenate(kb_xacro *x, kb_object a, double times, const kb_object *b)
{
    const bool is_text = a.type == KB_STR_TYPE;
    const kb_object all = kb_object_collection(x, is_text ? KB_LIST_TYPE : a.type);
    const size_t count = (size_t)fmin(fmax(times, 0), KB_XACRO_MAX_STEPS);
    for (size_t i = 0; i < count + (b != NULL) && kb_xacro_spend(x, 1); i++) {
        const kb_object part = i < count ? a : *b;
        if (is_text)
            kb_object_push(x, all, part);
        for (size_t k = 0; k < kb_object_count(part); k++)
            kb_object_push(x, all, part.items->at[k]);
    }
    return is_text ? kb_object_join(x, "", all) : all;
}

kb_object kb_object_operate(kb_xacro *x, const char *sign, kb_object a, kb_object b)
{
    if (kb_object_is_number(a) && kb_object_is_number(b))
        return calculate(x, sign, a, b);
    if (*sign == '%' && a.type == KB_STR_TYPE)
        return format(x, a.text, b);
    if (strcmp(sign, "*") == 0 && is_whole(a))
        return kb_object_operate(x, sign, b, a);
    if (a.type == KB_STR_TYPE || kb_object_is_sequence(a)) {
        if (*sign == '+' && a.type == b.type)
            return concatenate(x, a, 1, &b);
        if (strcmp(sign, "*") == 0 && is_whole(b))
            return concatenate(x, a, b.number, NULL);
    }
    return kb_xacro_fail(x, "%s cannot stand between %s and %s", sign, kb_object_type_name(a),
                         kb_object_type_name(b));
}

static bool contains(kb_xacro *x, kb_object whole, kb_object part)
{
    if (whole.type == KB_STR_TYPE && part.type == KB_STR_TYPE)
        return kb_xacro_spend(x, whole.size / 8) && strstr(whole.text, part.text);
    if (whole.type == KB_DICT_TYPE || whole.type == KB_NAMESPACE_TYPE)
        return kb_object_find(x, whole.type == KB_DICT_TYPE ? whole : whole.scope->names, part);
    if (!kb_object_is_sequence(whole))
        kb_xacro_fail(x, "cannot look for %s in %s", kb_object_type_name(part),
                      kb_object_type_name(whole));
    for (size_t i = 0; i < kb_object_count(whole) && kb_xacro_spend(x, 1); i++) {
        if (kb_object_equal(x, whole.items->at[i], part))
            return true;
    }
    return false;
}

bool kb_object_compare(kb_xacro *x, const char *sign, kb_object a, kb_object b)
{
    const bool negated = strstr(sign, "not") || *sign == '!';
    if (strstr(sign, "in"))
        return contains(x, b, a) != negated;
    if (strstr(sign, "is"))
        return (a.type == b.type && kb_object_equal(x, a, b)) != negated;
    if (*sign == '=' || *sign == '!')
        return kb_object_equal(x, a, b) != negated;
    if (a.type == KB_STR_TYPE && b.type == KB_STR_TYPE && kb_xacro_spend(x, a.size / 32)) {
        const int order = strcmp(a.text, b.text);
        a = kb_object_number(KB_INT_TYPE, order);
        b = kb_object_number(KB_INT_TYPE, 0);
    }
    if (!kb_object_is_number(a) || !kb_object_is_number(b))
        return kb_object_truth(kb_xacro_fail(x, "%s cannot stand between %s and %s", sign,
                                             kb_object_type_name(a), kb_object_type_name(b)));
    return (sign[1] == '=' && a.number == b.number) ||
           (*sign == '<' ? a.number < b.number : a.number > b.number);
}

kb_object kb_object_index(kb_xacro *x, kb_object owner, kb_object index)
{
    if (owner.type == KB_DICT_TYPE) {
        const kb_object *found = kb_object_find(x, owner, index);
        if (found)
            return *found;
        kb_suggestion suggestion = {.word = kb_object_str(x, index).text};
        kb_object_offer_keys(owner, "", &suggestion);
        return kb_xacro_fail_unknown(x, "key", &suggestion);
    }
    const kb_object items = kb_object_is_sequence(owner) ? owner : kb_object_list(x, owner);
    const double count = (double)kb_object_count(items);
    if (!is_whole(index))
        return kb_xacro_fail(x, "an index must be an int, not %s", kb_object_type_name(index));
    if (!(index.number >= -count && index.number < count))
        return kb_xacro_fail(x, "the index %g is outside %s of %g", index.number,
                             kb_object_type_name(owner), count);
    return items.items->at[(size_t)(index.number + (index.number < 0 ? count : 0))];
}

kb_object kb_object_slice(kb_xacro *x, kb_object owner, const kb_object start_stop_step[3])
{
    const kb_object items = kb_object_list(x, owner);
    const double count = (double)kb_object_count(items);
    const double step = is_whole(start_stop_step[2]) ? start_stop_step[2].number : 1;
    double ends[2] = {step > 0 ? 0 : count - 1, step > 0 ? count : -1};
    for (size_t i = 0; i < 3; i++) {
        const kb_object given = start_stop_step[i];
        if (step == 0 || owner.type == KB_DICT_TYPE ||
            (given.type != KB_NONE_TYPE && !is_whole(given)))
            return kb_xacro_fail(
                x, "a slice is of a string or a list, by ints, and its step is not 0");
        if (i < 2 && is_whole(given))
            ends[i] = fmin(fmax(given.number + (given.number < 0 ? count : 0), step > 0 ? 0 : -1),
                           step > 0 ? count : count - 1);
    }
    const bool is_text = owner.type == KB_STR_TYPE;
    const kb_object slice =
        kb_object_collection(x, kb_object_is_sequence(owner) ? owner.type : KB_LIST_TYPE);
    for (double at = ends[0]; (ends[1] - at) * step > 0 && x->status == KB_OK;) {
        kb_object_push(x, slice, items.items->at[(size_t)at]);
        at += step;
    }
    return is_text ? kb_object_join(x, "", slice) : slice;
}
