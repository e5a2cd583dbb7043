#include "figures/runs/episode_replay.h"

#include <inttypes.h>
#include <stdlib.h>

/* The scene of the problem itself would have the true obstacles, which the robot does not know. */
static void prepare_view(kb_episode_replay *r)
{
    kb_problem problem = r->run.problem->problem.episode->stand_in->problem;
    kb_scene scene;
    problem.goals = r->run.problem->problem.goals;
    kb_scene_init(&scene, &problem);
    r->view = scene.views[0];
    r->view.x.label = "x (m)";
    r->view.y.label = "y (m)";
    scene.views[0] = (kb_view){0};
    kb_scene_free(&scene);
    kb_strokes_add(&r->view.layers[KB_LAYER_START], problem.start[0], problem.start[1]);
}

kb_status kb_episode_replay_begin(kb_episode_replay *r, const kb_figure *figure, int64_t run,
                                  kb_error *error)
{
    KB_TRY(kb_stored_run_load(figure->store, run, &r->run, error));
    const kb_problem *problem = &r->run.problem->problem;
    if (!problem->episode || !problem->episode->stand_in)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no episode of a ugv or a rover",
                       problem->name);
    kb_job job;
    kb_mission *mission = NULL;
    KB_TRY(kb_stored_run_job(&r->run, &job, error));
    const kb_status status = kb_mission_create(&job, (kb_pulse){0}, &mission, error);
    r->exploration = (kb_exploration *)mission;
    prepare_view(r);
    return status;
}

void kb_episode_replay_free(kb_episode_replay *r)
{
    kb_mission_destroy((kb_mission *)r->exploration);
    kb_view_free(&r->view);
    kb_text_free(&r->title);
    kb_stored_run_free(&r->run);
}

bool kb_episode_replay_is_over(const kb_episode_replay *r)
{
    return r->exploration->mission.trail.ending != KB_UNDER_WAY ||
           (r->run.origin.repeatable && r->iterations >= r->run.origin.iterations);
}

kb_status kb_episode_replay_cycle(kb_episode_replay *r, kb_error *error)
{
    KB_TRY(kb_mission_cycle(&r->exploration->mission, error));
    r->cycles++;
    r->iterations += kb_mission_iterations(&r->exploration->mission);
    return KB_OK;
}

kb_status kb_episode_replay_until(kb_episode_replay *r, uint64_t cycle, kb_error *error)
{
    while (r->cycles < cycle && !kb_episode_replay_is_over(r))
        KB_TRY(kb_episode_replay_cycle(r, error));
    if (r->cycles < cycle)
        return kb_fail(error, KB_BAD_INPUT, "run %" PRId64 ", of %s, ends with cycle %" PRIu64,
                       r->run.id, r->run.origin.planner, r->cycles);
    return KB_OK;
}

/* Few colours, since a GIF has 256: black for occupied, grey for blocked, blue for not sensed, and
 * from white to sand as the speed limit falls. */
static void colour_of(const kb_sensor *sensor, size_t cell, unsigned char *pixel)
{
    static const unsigned char occupied[3] = {30, 30, 30}, blocked[3] = {150, 150, 150},
                               unsensed[3] = {214, 222, 232};
    const int slowness = (KB_FULL_SPEED - sensor->belief.limit[cell]) / 32;
    const unsigned char open[3] = {(unsigned char)(255 - 3 * slowness),
                                   (unsigned char)(255 - 7 * slowness),
                                   (unsigned char)(255 - 16 * slowness)};
    memcpy(pixel,
           sensor->belief.ground[cell] == 0  ? occupied
           : sensor->belief.limit[cell] == 0 ? blocked
           : sensor->sight[cell] == 0        ? unsensed
                                             : open,
           3);
}

kb_status kb_episode_replay_paint(kb_episode_replay *r, size_t resolution, kb_error *error)
{
    const kb_sensor *sensor = &r->exploration->sensor;
    const kb_cost_map *map = &sensor->belief;
    const size_t stride =
        ((map->columns > map->rows ? map->columns : map->rows) - 1) / resolution + 1;
    kb_bitmap *bitmap = &r->view.backdrop;
    free(bitmap->pixels);
    *bitmap = (kb_bitmap){(map->columns - 1) / stride + 1, .rows = (map->rows - 1) / stride + 1};
    bitmap->pixels = calloc(bitmap->columns * bitmap->rows, sizeof *bitmap->pixels);
    if (!bitmap->pixels)
        return kb_fail_memory(error);
    for (size_t row = 0; row < bitmap->rows; row++) {
        const double y = map->extent[1] * ((double)row + 0.5) / (double)bitmap->rows;
        for (size_t column = 0; column < bitmap->columns; column++) {
            const double x = map->extent[0] * ((double)column + 0.5) / (double)bitmap->columns;
            colour_of(sensor, kb_cost_map_index(map, map->origin[0] + x, map->origin[1] + y),
                      bitmap->pixels[row * bitmap->columns + column]);
        }
    }
    return KB_OK;
}

void kb_episode_replay_crop(kb_episode_replay *r, const kb_strokes *around, double margin)
{
    if (around->count == 0)
        return;
    kb_view *view = &r->view;
    kb_bitmap *bitmap = &view->backdrop;
    kb_view_axis *axes[2] = {&view->x, &view->y};
    const size_t sizes[2] = {bitmap->columns, bitmap->rows};
    size_t first[2], count[2];
    for (size_t axis = 0; axis < 2; axis++) {
        kb_range range = kb_range_empty();
        for (size_t i = 0; i < around->count; i++)
            kb_range_include(&range, axis == 0 ? around->points[i].x : around->points[i].y);
        const double min = axes[axis]->min, pixel = (axes[axis]->max - min) / (double)sizes[axis];
        const double low = fmax(floor((range.min - margin - min) / pixel), 0);
        const double high = fmin(ceil((range.max + margin - min) / pixel), (double)sizes[axis]);
        first[axis] = (size_t)low;
        count[axis] = (size_t)(high - low);
        axes[axis]->min = min + low * pixel;
        axes[axis]->max = min + high * pixel;
    }
    for (size_t row = 0; row < count[1]; row++)
        memmove(bitmap->pixels + row * count[0],
                bitmap->pixels + (first[1] + row) * sizes[0] + first[0],
                count[0] * sizeof *bitmap->pixels);
    bitmap->columns = count[0];
    bitmap->rows = count[1];
}

/* Its ends, and every other waypoint between. */
void kb_strokes_add_course(kb_strokes *strokes, const kb_course *course)
{
    for (size_t i = 0; i < course->count; i++) {
        if (i % 2 == 0 || i + 1 == course->count)
            kb_strokes_add(strokes, course->points[i].at.x, course->points[i].at.y);
    }
    kb_strokes_end(strokes);
}
