/* kb_guess_cruising: each line of the path gets the few samples that would travel it soonest, and
 * dynamic programming picks one of each, so that the robot need change little between lines. */
#include "planners/kinopt/guesses.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 256, CHOICES = 8 };

typedef struct samples {
    kb_knots motions; /* of one step each, from the start's position */
    double velocities[SAMPLES][3];
    double unrest[SAMPLES]; /* the mean square of the other rates, as shares of typical ones */
} samples;

typedef struct choice {
    size_t sample, previous;
    double seconds, total;
} choice;

static kb_status draw(samples *s, kb_plant *plant, kb_random *random, kb_error *error)
{
    const kb_problem *problem = plant->problem;
    const size_t size = plant->state_size, positions = problem->position_size;
    kb_knots *t = &s->motions;
    KB_TRY(kb_knots_reset(t, plant, SAMPLES, error));
    for (size_t i = 0; i < SAMPLES; i++) {
        kb_space_sample(&problem->states, random, t->states + i * size);
        kb_space_sample(&problem->controls, random, t->controls + i * plant->control_size);
        memcpy(t->states + i * size, plant->simulator->start, positions * sizeof(double));
        t->steps[i] = 1;
        t->seconds[i] = problem->time_step;
    }
    KB_TRY(kb_knots_simulate(t, plant, error));
    for (size_t i = 0; i < SAMPLES; i++) {
        double change[KB_MAX_COORDINATES];
        kb_tangent_between(&plant->tangent, t->states + i * size, t->ends + i * size, change);
        for (size_t axis = 0; axis < plant->tangent.size; axis++) {
            const double rate = change[axis] / problem->time_step,
                         share = rate / plant->rates[axis];
            if (axis < positions)
                s->velocities[i][axis] = rate;
            else
                s->unrest[i] += share * share / (double)(plant->tangent.size - positions);
        }
    }
    return KB_OK;
}

/* Keeps the choices in order of their totals, which are their seconds with a surcharge for heading
 * aside and for unrest. Where no sample heads along the line, any will do. */
static void choose_for_line(const samples *s, const kb_plant *plant, const double *from,
                            const double *to, choice *choices)
{
    const size_t positions = plant->problem->position_size;
    const double length = kb_euclidean_distance(from, to, positions);
    const double slowest = 8 * kb_plant_seconds(plant, from, to, true);
    for (size_t i = 0; i < CHOICES; i++)
        choices[i] = (choice){i, 0, slowest / 4, 4 * slowest};
    for (size_t i = 0; length > 0 && i < SAMPLES; i++) {
        const double *velocity = s->velocities[i];
        double along = 0;
        for (size_t axis = 0; axis < positions; axis++)
            along += velocity[axis] * (to[axis] - from[axis]) / length;
        const double aside =
            sqrt(kb_max(kb_inner_product(velocity, velocity, 3) - along * along, 0));
        const double seconds = length / along;
        const choice c = {i, 0, seconds, seconds * (1 + 2 * aside / along + s->unrest[i] / 4)};
        for (size_t place = CHOICES; along > 0 && place-- > 0 && c.total < choices[place].total;) {
            if (place + 1 < CHOICES)
                choices[place + 1] = choices[place];
            choices[place] = c;
        }
    }
}

/* The seconds to get from one state to the other, but for their positions. */
static double seconds_to_adjust(const kb_plant *plant, const double *from, const double *to)
{
    double moved[KB_MAX_COORDINATES];
    memcpy(moved, to, plant->state_size * sizeof *to);
    memcpy(moved, from, plant->problem->position_size * sizeof *from);
    return kb_plant_seconds(plant, from, moved, false);
}

/* The best of a line's choices to come from, to that state. Adds its total to `*total`. */
static size_t best_before(const samples *s, const kb_plant *plant, const choice *choices,
                          const double *state, double *total)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < CHOICES; i++) {
        const double *from = s->motions.states + choices[i].sample * plant->state_size;
        const double sum = choices[i].total + seconds_to_adjust(plant, from, state);
        if (sum < least) {
            least = sum;
            best = i;
        }
    }
    *total += least;
    return best;
}

/* A line has a knot a quarter of the way from each end, and an interval between those. Another
 * interval leads round the corner to the next line. */
static void lay_line(kb_knots *guess, const kb_plant *plant, const samples *s,
                     const kb_corner *line, size_t index, const choice *c)
{
    const size_t size = plant->state_size, controls = plant->control_size;
    for (size_t i = 0; i < 2; i++) {
        double *state = guess->states + (2 * index + 1 + i) * size;
        memcpy(state, s->motions.states + c->sample * size, size * sizeof *state);
        for (size_t axis = 0; axis < plant->problem->position_size; axis++)
            state[axis] = line[0].state[axis] +
                          (i ? 0.875 : 0.125) * (line[1].state[axis] - line[0].state[axis]);
    }
    for (size_t k = 2 * index; k <= 2 * index + 2; k++) {
        memcpy(guess->controls + k * controls, s->motions.controls + c->sample * controls,
               controls * sizeof(double));
        guess->seconds[k] += c->seconds * (k % 2 ? 0.75 : 0.125);
    }
}

static kb_status cruise(kb_knots *guess, const kb_plant *plant, const kb_corners *path,
                        const samples *s, choice (*choices)[CHOICES], kb_error *error)
{
    const size_t lines = path->count - 1, size = plant->state_size;
    const double *start = path->items[0].state, *end = path->items[lines].state;
    for (size_t line = 0; line < lines; line++) {
        choose_for_line(s, plant, path->items[line].state, path->items[line + 1].state,
                        choices[line]);
        for (choice *c = choices[line]; c < choices[line] + CHOICES; c++) {
            const double *state = s->motions.states + c->sample * size;
            if (line == 0)
                c->total += seconds_to_adjust(plant, start, state);
            else
                c->previous = best_before(s, plant, choices[line - 1], state, &c->total);
        }
    }
    KB_TRY(kb_knots_reset(guess, plant, 2 * lines + 1, error));
    memcpy(guess->states, start, size * sizeof *start);
    memcpy(guess->states + guess->count * size, end, size * sizeof *end);
    memset(guess->seconds, 0, guess->count * sizeof *guess->seconds);
    double total = 0;
    size_t best = best_before(s, plant, choices[lines - 1], end, &total);
    for (size_t line = lines; line-- > 0; best = choices[line][best].previous)
        lay_line(guess, plant, s, path->items + line, line, &choices[line][best]);
    for (size_t k = 0; k < guess->count; k++) {
        const double *from = guess->states + k * size;
        guess->seconds[k] =
            kb_max(guess->seconds[k], 0.5 * seconds_to_adjust(plant, from, from + size)) +
            1e-3 * plant->problem->time_step;
        guess->steps[k] = 1;
    }
    return KB_OK;
}

kb_status kb_guess_cruising(kb_knots *guess, kb_plant *plant, const kb_corners *path,
                            kb_random *random, kb_error *error)
{
    samples s = {0};
    choice(*choices)[CHOICES] = calloc(path->count, sizeof *choices);
    kb_status status = choices ? draw(&s, plant, random, error) : kb_fail_memory(error);
    if (choices && status == KB_OK)
        status = cruise(guess, plant, path, &s, choices, error);
    kb_knots_free(&s.motions);
    free(choices);
    return status;
}
