#include "results/tables/rounding.h"

#include <math.h>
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

kb_digits kb_duration(double seconds)
{
    return kb_in_units(1e3 * seconds, (const char *[]){" ms", " s", NULL});
}

kb_digits kb_amount_of(kb_effort effort, double amount)
{
    if (effort == KB_EFFORT_SECONDS)
        return kb_duration(amount);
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
