/* A learned model's prediction, compiled for each instruction set. A lane is one state. */
#include "planners/surrogate/terms.h"

/* Four sums at a time, which do not wait for each other. The rows are padded to match. */
KB_INLINE void predict_changes(const kb_learned_model *model, const kb_lane *terms,
                               kb_lane *changes)
{
    const size_t count = model->term_count;
    for (size_t row = 0; row < kb_own_size(model->problem); row += 4) {
        const double *weights = model->weights + row * count;
        kb_lane sums[4] = {0};
        for (size_t k = 0; k < count; k++) {
            for (size_t i = 0; i < 4; i++)
                sums[i] += weights[i * count + k] * terms[k];
        }
        memcpy(changes + row, sums, sizeof sums);
    }
}

/* `change` is 0 and then the Gibbs vector of the turn. */
KB_INLINE void turn_attitude(const kb_learned_model *model, const kb_lane *from,
                             const kb_lane *change, kb_lane *to)
{
    const kb_lane scale =
        1 / kb_sqrt(1 + change[1] * change[1] + change[2] * change[2] + change[3] * change[3]);
    const kb_lane turn[4] = {scale, scale * change[1], scale * change[2], scale * change[3]};
    kb_compose_attitudes(model->grounded ? turn : from, model->grounded ? from : turn, to);
}

/* The inverse of measure_changes, in model.c. */
KB_INLINE void apply_changes(const kb_learned_model *model, const kb_lane *from, kb_heading heading,
                             kb_lane *changes, kb_lane *to)
{
    const kb_problem *problem = model->problem;
    if (model->heading)
        kb_turn_pair(heading, -1, changes);
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        const kb_coordinate_kind kind = problem->states.coordinates[i].kind;
        if (kind == KB_ATTITUDE) {
            turn_attitude(model, from + i, changes + i, to + i);
            i += 3;
        } else {
            to[i] = kind == KB_ANGLE ? kb_wrap(from[i] + changes[i]) : from[i] + changes[i];
        }
    }
    if (model->velocity) {
        kb_lane *velocity = memcpy(to + model->velocity, from + model->velocity, 2 * sizeof *to);
        kb_turn_pair(heading, 1, velocity);
        velocity[0] += changes[model->velocity];
        velocity[1] += changes[model->velocity + 1];
        kb_turn_pair(kb_end_frame(model, heading, to), -1, velocity);
    }
    if (model->terrain)
        to[2] = kb_heights_at(model->terrain, to[0], to[1]) + model->ride_height;
}

kb_prediction KB_FOR_ISA(kb_predict);

void KB_FOR_ISA(kb_predict)(const kb_learned_model *model, size_t count, const double *from,
                            const double *controls, double *to)
{
    const kb_problem *problem = model->problem;
    kb_lane state[KB_MAX_COORDINATES] = {0}, control[KB_MAX_COORDINATES] = {0};
    kb_lane terms[KB_MAX_TERMS], changes[KB_MAX_COORDINATES] = {0}, next[KB_MAX_COORDINATES] = {0};
    for (size_t first = 0; first < count; first += KB_LANES) {
        for (size_t i = 0; i < kb_own_size(problem); i++)
            memcpy(&state[i], from + i * count + first, sizeof *state);
        for (size_t i = 0; i < problem->controls.size; i++)
            memcpy(&control[i], controls + i * count + first, sizeof *control);
        const kb_heading heading = kb_heading_of(model, state);
        kb_list_terms(model, state, heading, control, terms);
        predict_changes(model, terms, changes);
        apply_changes(model, state, heading, changes, next);
        for (size_t i = 0; i < kb_own_size(problem); i++)
            memcpy(to + i * count + first, &next[i], sizeof *next);
    }
}
