#include "results/tables/rounding.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

kb_digits kb_rounded(double value, int digits)
{
    kb_digits text;
    snprintf(text.text, sizeof text.text, "%.*e", digits - 1, value);
    const char *mark = strchr(text.text, 'e');
    const int exponent = mark ? (int)strtol(mark + 1, NULL, 10) : 0;
    if (abs(exponent) < 9)
        snprintf(text.text, sizeof text.text, "%.*f", exponent < digits ? digits - 1 - exponent : 0,
                 value);
    return text;
}

double kb_percent(double share)
{
    return share > 0 && share < 1 ? fmin(fmax(round(100 * share), 1), 99) : 100 * share;
}

kb_digits kb_in_units(double value, const char *const *units)
{
    for (; value >= 999.5 && units[1]; units++)
        value /= 1000;
    kb_digits text = kb_rounded(value, 3);
    const size_t size = strlen(text.text);
    snprintf(text.text + size, sizeof text.text - size, "%s", *units);
    return text;
}

static kb_digits duration(double seconds)
{
    return kb_in_units(1e3 * seconds, (const char *[]){" ms", " s", NULL});
}

kb_digits kb_amount_of(kb_effort effort, double amount)
{
    if (effort == KB_EFFORT_SECONDS)
        return duration(amount);
    kb_digits text = kb_in_units(amount, (const char *[]){"", "k", "M", "G", NULL});
    if (amount < 100)
        snprintf(text.text, sizeof text.text, "%g", amount);
    const size_t size = strlen(text.text);
    snprintf(text.text + size, sizeof text.text - size, " %s",
             effort == KB_EFFORT_STEPS ? "steps" : "iter");
    return text;
}

kb_digits kb_span_of(double seconds)
{
    kb_digits span;
    const double whole = round(fmin(seconds, 1e12)), minutes = floor(whole / 60);
    if (whole < 60)
        snprintf(span.text, sizeof span.text, "%.*f s", seconds < 10, seconds);
    else if (minutes < 60)
        snprintf(span.text, sizeof span.text, "%.0f min %02.0f s", minutes, fmod(whole, 60));
    else
        snprintf(span.text, sizeof span.text, "%.0f h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    return span;
}

kb_digits kb_size_of(double bytes)
{
    kb_digits size;
    const bool large = bytes >= 999.5e6;
    const double value = bytes / (large ? 1e9 : 1e6);
    snprintf(size.text, sizeof size.text, "%.*f %s", value < 10 ? 2 : value < 100, value,
             large ? "GB" : "MB");
    return size;
}

/* A budget's JSON is flat, and has no blanks. 0 if it lacks the key. */
static double limit_of(const char *json, const char *key)
{
    const char *at = strstr(json, key);
    return at && at[strlen(key)] == '"' && at[strlen(key) + 1] ? strtod(at + strlen(key) + 2, NULL)
                                                               : 0;
}

KB_PRINTF(3, 4)
static void add_words(kb_budget_words *words, const char *separator, const char *format, ...)
{
    size_t size = strlen(words->text);
    snprintf(words->text + size, sizeof words->text - size, "%s", size > 0 ? separator : "");
    size = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + size, sizeof words->text - size, format, arguments);
    va_end(arguments);
}

static void add_count(kb_budget_words *words, double count, const char *noun)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.0f", count);
    for (const char *digit = digits; *digit; digit++)
        add_words(words, digit == digits ? " or " : strlen(digit) % 3 ? "" : ",", "%c", *digit);
    add_words(words, " ", "%s%s", noun, count == 1 ? "" : "s");
}

kb_budget_words kb_budget_in_words(const char *json)
{
    kb_budget_words words = {""};
    const double seconds = limit_of(json, "time"), bytes = limit_of(json, "memory");
    if (seconds > 0 && fmod(seconds, 3600) == 0)
        add_words(&words, "", "%.10g h", seconds / 3600);
    else if (seconds > 60 && fmod(seconds, 60) == 0)
        add_words(&words, "", "%.10g min", seconds / 60);
    else if (seconds > 0)
        add_words(&words, "", seconds < 1 ? "%.10g ms" : "%.10g s",
                  seconds < 1 ? 1e3 * seconds : seconds);
    if (limit_of(json, "iterations") > 0)
        add_count(&words, limit_of(json, "iterations"), "iteration");
    if (limit_of(json, "steps") > 0)
        add_count(&words, limit_of(json, "steps"), "step");
    if (strstr(json, "\"first\""))
        add_words(&words, ", ", "until the first plan");
    if (bytes > 0)
        add_words(&words, ", ", bytes < 1e9 ? "in %.4g MB" : "in %.4g GB",
                  bytes / (bytes < 1e9 ? 1e6 : 1e9));
    add_words(&words, "", "%s", *words.text ? "" : "unknown");
    return words;
}

kb_budget_words kb_group_budget(const kb_group *group)
{
    for (size_t i = 1; i < group->member_count; i++) {
        if (strcmp(group->members[i].budget, group->members->budget) != 0)
            return (kb_budget_words){"various budgets"};
    }
    return kb_budget_in_words(group->members->budget);
}
