#include "results/tables/rounding.h"

#include <stdio.h>
#include <stdlib.h>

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

void kb_table_add_rounded(kb_table *table, double value, kb_digits text)
{
    kb_table_add(table, isfinite(value) ? kb_value_text(text.text) : kb_value_number(value));
}
