#include "figures/scenes/strokes.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "core/base/trig.h"

#include <stdlib.h>

static bool is_break(kb_point point)
{
    return !isfinite(point.x) || !isfinite(point.y);
}

void kb_strokes_add(kb_strokes *strokes, double x, double y)
{
    const kb_point point = {x, y};
    if (is_break(point) && (strokes->count == 0 || is_break(strokes->points[strokes->count - 1])))
        return;
    if (KB_RESERVE(strokes->points, strokes->capacity, strokes->count + 1))
        strokes->points[strokes->count++] = point;
    else
        strokes->failed = true;
}

void kb_strokes_end(kb_strokes *strokes)
{
    kb_strokes_add(strokes, NAN, NAN);
}

void kb_strokes_add_circle(kb_strokes *strokes, double x, double y, double radius)
{
    enum { SIDES = 48 };
    for (int i = 0; i <= SIDES; i++) {
        const double angle = 2 * KB_PI * i / SIDES;
        kb_strokes_add(strokes, x + radius * kb_cos(angle), y + radius * kb_sin(angle));
    }
    kb_strokes_end(strokes);
}

void kb_strokes_add_rectangle(kb_strokes *strokes, const kb_pose *pose, double half_x,
                              double half_y)
{
    static const kb_point corners[] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}, {1, 1}};
    for (size_t i = 0; i < 5; i++) {
        const double x = corners[i].x * half_x, y = corners[i].y * half_y;
        kb_strokes_add(strokes, pose->x + pose->cos * x - pose->sin * y,
                       pose->y + pose->sin * x + pose->cos * y);
    }
    kb_strokes_end(strokes);
}

static int from_the_left(const void *first, const void *second)
{
    const kb_point *a = first, *b = second;
    return a->x != b->x ? KB_ORDER(a->x, b->x) : KB_ORDER(a->y, b->y);
}

static bool turns_left(kb_point a, kb_point b, kb_point c)
{
    return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
}

/* Andrew's monotone chain: along the bottom, and back along the top. */
size_t kb_convex_hull(kb_point *points, size_t count, kb_point *hull)
{
    qsort(points, count, sizeof *points, from_the_left);
    size_t size = 0;
    for (size_t i = 0, kept = 1; i + 1 < 2 * count; i++) {
        const kb_point next = points[i < count ? i : 2 * count - 2 - i];
        kept = i == count ? size : kept;
        while (size > kept && !turns_left(hull[size - 2], hull[size - 1], next))
            size--;
        hull[size++] = next;
    }
    return size;
}

void kb_strokes_write(kb_text *script, const char *name, const kb_strokes *strokes)
{
    kb_text_printf(script, "$%s << END\n%s", name, strokes->count > 0 ? "" : "NaN NaN\n");
    for (size_t i = 0; i < strokes->count; i++) {
        if (is_break(strokes->points[i]))
            kb_text_append(script, "\n", 1);
        else
            kb_text_printf(script, "%.9g %.9g\n", strokes->points[i].x, strokes->points[i].y);
    }
    kb_text_printf(script, "END\n");
    script->failed |= strokes->failed;
}
