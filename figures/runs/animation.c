/* A plan as frames: the robot, and its path so far. */
#include "figures/runs/plan_figure.h"

#include <math.h>

/* As in gif.gp. A longer plan plays faster, and the last frame is held. */
enum { FRAMES_A_SECOND = 20, MAX_FRAMES = 120, HELD_FRAMES = 10 };

typedef struct film {
    kb_plan_figure *plan_figure;
    kb_look look;
    const char *title;
    kb_text *script;
    double interval; /* seconds of the plan between frames */
    size_t frames;
} film;

/* A GIF has 256 colours, and every frame repeats the ground, so it gets coarse and grey. */
static void simplify(kb_bitmap *ground)
{
    enum { STRIDE = 3, GREY_STEP = 6 };
    const size_t columns = (ground->columns + STRIDE - 1) / STRIDE;
    const size_t rows = (ground->rows + STRIDE - 1) / STRIDE;
    for (size_t i = 0; i < columns * rows; i++) {
        const unsigned char *pixel =
            ground->pixels[STRIDE * (i / columns * ground->columns + i % columns)];
        memset(ground->pixels[i], pixel[1] / GREY_STEP * GREY_STEP, sizeof *ground->pixels);
    }
    ground->columns = columns;
    ground->rows = rows;
}

/* Fixes the axes on the whole plan, and then takes the plan away. */
static void prepare_views(kb_plan_figure *plan_figure)
{
    for (kb_view *view = plan_figure->rows.views;
         view < plan_figure->rows.views + plan_figure->rows.view_count; view++) {
        const kb_panel whole = kb_view_lay_out(view);
        if (view->backdrop.pixels) {
            simplify(&view->backdrop);
        } else {
            view->x = (kb_view_axis){view->x.label, whole.x.min, whole.x.max};
            view->y = (kb_view_axis){view->y.label, whole.y.min, whole.y.max};
        }
    }
    for (size_t i = 0; i < plan_figure->flat.count; i++)
        plan_figure->flat.views[i].layers[KB_LAYER_PLAN].count = 0;
}

static void add_frame(film *f, const kb_replay *now)
{
    kb_plan_figure *plan_figure = f->plan_figure;
    for (size_t i = 0; i < plan_figure->flat.count; i++)
        plan_figure->flat.views[i].layers[KB_LAYER_ROBOT].count = 0;
    kb_scene_outline(&plan_figure->flat, now->state);
    for (size_t i = 0; i < plan_figure->flat.count; i++) {
        if (plan_figure->flat_views[i] < plan_figure->rows.view_count)
            memcpy(plan_figure->rows.views[plan_figure->flat_views[i]].layers,
                   plan_figure->flat.views[i].layers, sizeof plan_figure->flat.views[i].layers);
    }
    plan_figure->timeline.now = now->seconds;

    kb_text title = {0};
    const int width = (int)log10(fmax(1, plan_figure->timeline.duration + 0.01)) + 4;
    kb_text_printf(&title, "%s, at %0*.2f s", f->title, width, now->seconds);
    f->look.title = title.data;
    kb_view_rows_write(f->script, &plan_figure->rows, &f->look, f->frames++);
    f->script->failed |= title.failed;
    kb_text_free(&title);
}

static void follow(void *context, const kb_replay *now)
{
    film *f = context;
    kb_scene_trace(&f->plan_figure->flat, KB_LAYER_PLAN, now->state);
    while (now->seconds >= (double)f->frames * f->interval * (1 - 1e-9) && f->frames <= MAX_FRAMES)
        add_frame(f, now);
    for (int i = 0;
         i < HELD_FRAMES && now->seconds >= f->plan_figure->timeline.duration * (1 - 1e-9); i++)
        add_frame(f, now);
}

kb_status kb_plan_figure_animate(kb_plan_figure *plan_figure, const kb_look *look, kb_text *script,
                                 kb_error *error)
{
    film f = {plan_figure, *look, look->title, script,
              .interval = fmax(1.0 / FRAMES_A_SECOND, plan_figure->timeline.duration / MAX_FRAMES)};
    prepare_views(plan_figure);
    return kb_plan_figure_replay(plan_figure, follow, &f, error);
}
