#include "figures/scenes/strokes.h"

#include "core/base/array.h"
#include "core/base/trig.h"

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

void kb_strokes_add_capsule(kb_strokes *strokes, const kb_point ends[2], double radius)
{
    enum { HALF_SIDES = 10 };
    const double left = atan2(ends[1].y - ends[0].y, ends[1].x - ends[0].x) + KB_PI / 2;
    for (size_t i = 0; i <= 2 * (size_t)(HALF_SIDES + 1); i++) {
        const size_t end = i / (HALF_SIDES + 1) % 2, side = i % (HALF_SIDES + 1);
        const double angle = left + KB_PI * ((double)end + (double)side / HALF_SIDES);
        kb_strokes_add(strokes, ends[end].x + radius * cos(angle),
                       ends[end].y + radius * sin(angle));
    }
    kb_strokes_end(strokes);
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
