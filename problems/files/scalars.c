#include "problems/files/scalars.h"

#include "core/base/array.h"
#include "core/base/text.h"
#include "core/base/trig.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* ASCII alone, since tolower follows the locale. */
static int folded(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c;
}

static const char *past_blanks(const char *at)
{
    return at + strspn(at, " \t\n");
}

static bool at_end(const char *at)
{
    return *past_blanks(at) == '\0';
}

/* Each `take` moves `*at` past blanks and what it finds there, or leaves it and returns false. */

static bool take(const char **at, const char *word)
{
    const char *next = past_blanks(*at);
    for (; *word; word++, next++) {
        if (folded(*next) != folded(*word))
            return false;
    }
    *at = next;
    return true;
}

typedef struct decimal {
    char text[400]; /* holds any double that is printed with %f */
    size_t size;
} decimal;

static void put(decimal *number, char c)
{
    if (number->size < sizeof number->text)
        number->text[number->size++] = c;
}

static size_t copy_digits(const char **at, decimal *number)
{
    size_t count = 0;
    for (; is_digit(**at) || (count > 0 && **at == '_' && is_digit((*at)[1])); ++*at, count++) {
        if (**at != '_')
            put(number, **at);
    }
    return count;
}

/* Unsigned. strtod sees a copy, so that it cannot go on to read "0x10" or "nan". */
static bool take_decimal(const char **at, decimal *number)
{
    const char *next = past_blanks(*at);
    number->size = 0;
    size_t digits = copy_digits(&next, number);
    if (*next == '.') {
        put(number, *next++);
        digits += copy_digits(&next, number);
    }
    if (folded(*next) == 'e' && is_digit(next[next[1] == '+' || next[1] == '-' ? 2 : 1])) {
        put(number, *next++);
        if (!is_digit(*next))
            put(number, *next++);
        copy_digits(&next, number);
    }
    if (digits == 0 || number->size == sizeof number->text)
        return false;
    number->text[number->size] = '\0';
    *at = next;
    return true;
}

static double value_of(const decimal *number)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return NAN;
    const double value = strtod_l(number->text, NULL, plain);
    freelocale(plain);
    return value;
}

static bool take_real(const char **at, double *value)
{
    decimal number;
    if (!take_decimal(at, &number))
        return false;
    *value = value_of(&number);
    return isfinite(*value);
}

static bool take_pi(const char **at)
{
    return take(at, "pi") || take(at, "π");
}

/* An optional "/ 4". */
static bool take_divisor(const char **at, double *value)
{
    double divisor = 1;
    if (take(at, "/") && !take_real(at, &divisor))
        return false;
    *value /= divisor;
    return isfinite(*value);
}

static bool scan_number(const char *at, double *value)
{
    const bool negative = take(&at, "-") || take(&at, "−");
    if (!negative)
        take(&at, "+");

    bool has_pi = take_pi(&at);
    *value = 1;
    if (!has_pi) {
        if (!take_real(&at, value))
            return false;
        const bool times = take(&at, "*");
        has_pi = take_pi(&at);
        if (times && !has_pi)
            return false;
    }
    *value *= has_pi ? KB_PI : 1;
    if (!take_divisor(&at, value))
        return false;
    if (!has_pi && (take(&at, "degrees") || take(&at, "deg") || take(&at, "°")))
        *value = *value / 180 * KB_PI;
    else
        take(&at, "rad");
    *value = negative ? -*value : *value;
    return at_end(at);
}

static kb_status refuse(const char *text, const char *expected, kb_error *error)
{
    const char *comma = strchr(text, ',');
    return kb_fail(error, KB_BAD_INPUT, "expected %s, not \"%.80s\"%s", expected, text,
                   comma && is_digit(comma[1]) ? "; a number has a decimal point and no commas"
                                               : "");
}

kb_status kb_parse_number(const char *text, double *value, kb_error *error)
{
    return scan_number(text, value) ? KB_OK : refuse(text, "a finite number", error);
}

kb_status kb_parse_count(const char *text, uint64_t *count, kb_error *error)
{
    const char *at = text;
    decimal number;
    take(&at, "+");
    if (!take_decimal(&at, &number) || !at_end(at))
        return refuse(text, "a whole number that is not negative", error);

    /* Plain digits do not pass through a double, which would round a seed. */
    const bool plain = !strpbrk(number.text, ".eE");
    const double value = value_of(&number);
    if (value != floor(value))
        return refuse(text, "a whole number", error);
    *count = plain ? strtoull(number.text, NULL, 10) : (uint64_t)fmin(value, 0x1p63);
    if (*count > INT64_MAX)
        return refuse(text, "a whole number below 2^63", error);
    if (!plain && value > 0x1p53)
        return refuse(text, "a whole number below 2^53, or all of its digits", error);
    return KB_OK;
}

typedef struct unit {
    const char *name;
    double times, over;
} unit;

/* The longest of `units` that stands at `*at`, or NULL. */
static const unit *take_unit(const char **at, const unit *units, size_t count)
{
    const unit *found = NULL;
    const char *start = *at;
    for (size_t i = 0; i < count; i++) {
        const char *next = start;
        if (take(&next, units[i].name) && next > *at) {
            found = &units[i];
            *at = next;
        }
    }
    return found;
}

static bool scan_duration(const char *at, double *seconds)
{
    static const unit units[] = {
        {"us", 1, 1e6},     {"ms", 1, 1e3},     {"s", 1, 1},       {"sec", 1, 1},
        {"second", 1, 1},   {"seconds", 1, 1},  {"m", 60, 1},      {"min", 60, 1},
        {"minute", 60, 1},  {"minutes", 60, 1}, {"h", 3600, 1},    {"hour", 3600, 1},
        {"hours", 3600, 1}, {"d", 86400, 1},    {"day", 86400, 1}, {"days", 86400, 1}};
    take(&at, "+");
    *seconds = 0;
    double last = INFINITY; /* the parts of "1h30m" get smaller */
    do {
        double value;
        if (!take_real(&at, &value) || !take_divisor(&at, &value))
            return false;
        const unit *found = take_unit(&at, units, KB_COUNT(units));
        if (!found) {
            *seconds = value;
            return isinf(last) && at_end(at);
        }
        if (found->times / found->over >= last)
            return false;
        last = found->times / found->over;
        *seconds += value * found->times / found->over;
    } while (!at_end(at));
    return isfinite(*seconds);
}

kb_status kb_parse_duration(const char *text, double *seconds, kb_error *error)
{
    return scan_duration(text, seconds)
               ? KB_OK
               : refuse(text, "a duration such as 0.5, 500ms, 90s, 15m or 1.5h", error);
}

kb_status kb_parse_size(const char *text, uint64_t *bytes, kb_error *error)
{
    static const unit units[] = {{"B", 1, 1},        {"kB", 1e3, 1},     {"MB", 1e6, 1},
                                 {"GB", 1e9, 1},     {"TB", 1e12, 1},    {"KiB", 0x1p10, 1},
                                 {"MiB", 0x1p20, 1}, {"GiB", 0x1p30, 1}, {"TiB", 0x1p40, 1},
                                 {"K", 0x1p10, 1},   {"M", 0x1p20, 1},   {"G", 0x1p30, 1},
                                 {"T", 0x1p40, 1}};
    const char *at = text;
    double value;
    take(&at, "+");
    if (take_real(&at, &value)) {
        const unit *found = take_unit(&at, units, KB_COUNT(units));
        value = found ? round(value * found->times) : value;
        if (at_end(at) && value == floor(value) && value < 0x1p63) {
            *bytes = (uint64_t)value;
            return KB_OK;
        }
    }
    return refuse(text, "a size such as 500MB, 2GB or 2GiB", error);
}

kb_status kb_parse_switch(const char *text, bool *on, kb_error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const int index = kb_find_name(text, kb_name_in_array, words);
    *on = index % 2 == 1;
    return index >= 0 ? KB_OK : refuse(text, "true or false", error);
}

int kb_compare_names(const char *a, const char *b)
{
    for (;; a++, b++) {
        const int difference = (*a == '-' ? '_' : folded(*a)) - (*b == '-' ? '_' : folded(*b));
        if (difference != 0 || *a == '\0')
            return difference;
    }
}

const char *kb_name_in_array(const void *set, size_t index)
{
    return ((const char *const *)set)[index];
}

int kb_find_name(const char *name, kb_name_at *name_at, const void *set)
{
    for (size_t i = 0; name_at(set, i); i++) {
        if (kb_compare_names(name, name_at(set, i)) == 0)
            return (int)i;
    }
    return -1;
}

kb_status kb_parse_name(const char *name, const char *what, const char *owner, kb_name_at *name_at,
                        const void *set, size_t *index, kb_error *error)
{
    const int found = kb_find_name(name, name_at, set);
    if (found >= 0) {
        *index = (size_t)found;
        return KB_OK;
    }

    kb_suggestion suggestion = {.word = name};
    for (size_t i = 0; name_at(set, i); i++)
        kb_suggestion_offer(&suggestion, name_at(set, i));
    kb_text help = {0};
    if (suggestion.best)
        kb_text_printf(&help, "; did you mean \"%s\"?", suggestion.best);
    for (size_t i = 0; !suggestion.best && name_at(set, i); i++)
        kb_text_printf(&help, "%s%s", i == 0 ? "; the choices are " : ", ", name_at(set, i));
    kb_error_set(error, "unknown %s \"%.80s\"%s%s%s", what, name, owner ? " for " : "",
                 owner ? owner : "", kb_text_string(&help));
    kb_text_free(&help);
    return KB_BAD_INPUT;
}
