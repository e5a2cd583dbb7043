#include "figures/gnuplot/axis.h"

#include "core/base/array.h"
#include "results/tables/escape.h"

#include <math.h>
#include <string.h>

static const double slack = 1e-9;

kb_range kb_range_empty(void)
{
    return (kb_range){INFINITY, -INFINITY};
}

void kb_range_include(kb_range *range, double value)
{
    if (isfinite(value))
        *range = (kb_range){fmin(range->min, value), fmax(range->max, value)};
}

kb_range kb_range_padded(kb_range range)
{
    if (range.min > range.max)
        return (kb_range){0, 1};
    double span = range.max - range.min;
    if (span <= 1e-6 * fabs(range.max))
        span = range.max == 0 ? 1 : fabs(range.max);
    return (kb_range){range.min - 0.05 * span, range.max + 0.05 * span};
}

kb_range kb_range_padded_log(kb_range range)
{
    if (range.min > range.max)
        return (kb_range){1, 10};
    const double margin = range.max > 1.001 * range.min ? pow(range.max / range.min, 0.05) : 2;
    return (kb_range){range.min / margin, range.max * margin};
}

void kb_axis_number(kb_text *text, double value, int digits, bool shortened)
{
    const double full = 1000 - 500 * pow(10, -digits); /* the least that rounds to 1000 */
    int thousands = 0;
    for (; shortened && thousands < 4 && fabs(value) >= full; thousands++)
        value /= 1000;
    kb_text_printf(text, "%.*g%.*s", digits, value, thousands > 0, &" kMGT"[thousands]);
}

static void add_number(kb_text *script, double value, kb_range range, bool as_power)
{
    if (as_power) {
        kb_text_printf(script, "ten_to(%.0f) %.12e, ", log10(value), value);
        return;
    }
    kb_text_printf(script, "'");
    kb_axis_number(script, value, 10, fmax(fabs(range.min), fabs(range.max)) >= 1e4);
    kb_text_printf(script, "' %.12e, ", value);
}

/* The least of 1, 2 or 5 times a power of ten that gives no more than `room` numbers; but a finer
 * one where that would give fewer than two. */
static double round_step(kb_range range, double room)
{
    const double min_step = (range.max - range.min) / fmax(room, 2);
    const double decade = pow(10, floor(log10(min_step)));
    const double steps[] = {10 * decade, 5 * decade, 2 * decade, decade, decade / 2};
    size_t i = 0;
    while (i + 1 < KB_COUNT(steps) &&
           (steps[i + 1] >= min_step || floor(range.max / steps[i]) <= ceil(range.min / steps[i])))
        i++;
    return steps[i];
}

static void add_round_tics(kb_text *script, kb_range range, double room)
{
    const double step = round_step(range, room);
    const double first = ceil(range.min / step - slack);
    for (int i = 0; i <= room + 6 && (first + i) * step <= range.max + slack * step; i++)
        add_number(script, (first + i) * step + 0.0, range, false);
}

/* A number every decade, or every few; over a short range, at 2 and 5 as well, or at 3. */
static void add_logarithmic_tics(kb_text *script, kb_range range, double room)
{
    const double room_a_decade = room / log10(range.max / range.min);
    const int stride = (int)ceil(0.9 / room_a_decade);
    const bool as_power = range.min < 1e-4 * (1 - slack) && room_a_decade < 6;
    for (int power = (int)floor(log10(range.min)); power <= log10(range.max) + slack; power++) {
        for (int digit = 1; digit <= (stride > 1 ? 1 : 9); digit++) {
            const double value = digit * pow(10, power);
            const bool between =
                room_a_decade >= 3 ? digit == 2 || digit == 5 : room_a_decade >= 2 && digit == 3;
            if (value < range.min * (1 - slack) || value > range.max * (1 + slack))
                continue;
            if (digit == 1 ? power % stride == 0 : between && !as_power)
                add_number(script, value, range, as_power);
            else
                kb_text_printf(script, "'' %.12e 1, ", value);
        }
    }
}

/* A tic's label is a format to gnuplot, so a per cent sign is doubled. */
static void add_name(kb_text *script, const char *name, size_t place)
{
    kb_text format = {0};
    for (const char *c = name; *c; c++)
        kb_text_append(&format, *c == '%' ? "%%" : c, *c == '%' ? 2 : 1);
    kb_escape_gnuplot(script, kb_text_string(&format), format.size);
    kb_text_printf(script, " %zu, ", place);
    script->failed |= format.failed;
    kb_text_free(&format);
}

void kb_axis_write(kb_text *script, const char *axis, kb_range range, kb_tics tics, double room)
{
    kb_text_printf(script, "unset logscale %s\nset %srange [%.12e:%.12e]\n", axis, axis, range.min,
                   range.max);
    if (tics.logarithmic)
        kb_text_printf(script, "set logscale %s\n", axis);

    kb_text_printf(script, "set %stics %s (", axis, tics.names ? "noenhanced" : "enhanced");
    const size_t stride = (size_t)ceil((double)tics.name_count / (1.3 * fmax(room, 2)));
    for (size_t i = 0; tics.names && i < tics.name_count; i += stride)
        add_name(script, tics.names[i], i);
    if (!tics.names && !tics.hidden) {
        if (tics.logarithmic && range.max >= 8 * range.min)
            add_logarithmic_tics(script, range, room);
        else
            add_round_tics(script, range, room);
    }
    /* The list ends with a tic that is off the axis, so that it is never empty. */
    kb_text_printf(script, "'' 1e300 1)\n");
}
