/* A plan as frames: the robot, and its path so far. */
#include "figures/runs/stage.h"

#include <math.h>

/* As in gif.gp. A longer plan plays faster, and the last frame is held. */
enum { FRAMES_A_SECOND = 20, MAX_FRAMES = 120, HELD_FRAMES = 10 };

typedef struct film {
    kb_stage *stage;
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
static void set_the_scene(kb_stage *stage)
{
    for (kb_scene_panel *scene = stage->plate.scenes;
         scene < stage->plate.scenes + stage->plate.scene_count; scene++) {
        const kb_panel whole = kb_scene_lay_out(scene);
        if (scene->backdrop.pixels) {
            simplify(&scene->backdrop);
        } else {
            scene->x = (kb_scene_axis){scene->x.label, whole.x.min, whole.x.max};
            scene->y = (kb_scene_axis){scene->y.label, whole.y.min, whole.y.max};
        }
    }
    for (size_t i = 0; i < stage->flat.count; i++)
        stage->flat.panels[i].layers[KB_LAYER_PLAN].count = 0;
}

static void add_frame(film *f, const kb_replay *now)
{
    kb_stage *stage = f->stage;
    for (size_t i = 0; i < stage->flat.count; i++)
        stage->flat.panels[i].layers[KB_LAYER_ROBOT].count = 0;
    kb_views_outline(&stage->flat, now->state);
    for (size_t i = 0; i < stage->flat.count; i++) {
        if (stage->flat_scenes[i] < stage->plate.scene_count)
            memcpy(stage->plate.scenes[stage->flat_scenes[i]].layers, stage->flat.panels[i].layers,
                   sizeof stage->flat.panels[i].layers);
    }
    stage->timeline.now = now->seconds;

    kb_text title = {0};
    const int width = (int)log10(fmax(1, stage->timeline.duration + 0.01)) + 4;
    kb_text_printf(&title, "%s, at %0*.2f s", f->title, width, now->seconds);
    f->look.title = title.data;
    kb_plate_write(f->script, &stage->plate, &f->look, f->frames++);
    f->script->failed |= title.failed;
    kb_text_free(&title);
}

static void follow(void *context, const kb_replay *now)
{
    film *f = context;
    kb_views_trace(&f->stage->flat, KB_LAYER_PLAN, now->state);
    while (now->seconds >= (double)f->frames * f->interval * (1 - 1e-9) && f->frames <= MAX_FRAMES)
        add_frame(f, now);
    for (int i = 0; i < HELD_FRAMES && now->seconds >= f->stage->timeline.duration * (1 - 1e-9);
         i++)
        add_frame(f, now);
}

kb_status kb_stage_animate(kb_stage *stage, const kb_look *look, kb_text *script, kb_error *error)
{
    film f = {stage, *look, look->title, script,
              .interval = fmax(1.0 / FRAMES_A_SECOND, stage->timeline.duration / MAX_FRAMES)};
    set_the_scene(stage);
    return kb_stage_replay(stage, follow, &f, error);
}
