#include "planners/surrogate/model.h"

#include "core/base/isa.h"
#include "planners/surrogate/terms.h"

#include <stdlib.h>

KB_DECLARE_FOR_ISAS(kb_prediction, kb_predict);

/* The prior variance of a weight, over that of the noise. Products count for little until the data
 * ask for them, so that the first few edges give a plain linear fit. */
static const double linear_prior = 300, product_prior = 3;

static void find_frame(kb_learned_model *model)
{
    const kb_problem *problem = model->problem;
    const kb_coordinate *coordinates = problem->states.coordinates;
    const size_t after = problem->position_size, size = kb_own_size(problem);
    if (after < 2 || after == size || coordinates[after].kind == KB_LINEAR)
        return;
    model->heading = after;
    for (size_t i = after; i + 1 < size; i++) {
        if (strcmp(coordinates[i].name, "vx") == 0 && strcmp(coordinates[i + 1].name, "vy") == 0)
            model->velocity = i;
    }
    model->grounded = problem->mobility.follows_ground && after == 3;
    model->terrain = model->grounded && problem->world ? problem->world->terrain : NULL;
    if (model->terrain)
        model->ride_height =
            problem->start[2] -
            kb_terrain_height(model->terrain, problem->start[0], problem->start[1]);
}

kb_status kb_learned_model_init(kb_learned_model *model, const kb_problem *problem,
                                double footprint, kb_error *error)
{
    static kb_prediction *const predictions[] = KB_TABLE_FOR_ISAS(kb_predict);
    *model = (kb_learned_model){.problem = problem, .footprint = footprint};
    kb_isa isa;
    KB_TRY(kb_isa_pick(&isa, error));
    model->predict = predictions[isa];
    find_frame(model);

    double inputs[KB_MAX_INPUTS];
    const size_t linear = kb_list_inputs(model, problem->start, (kb_heading){1, 0},
                                         (const double[KB_MAX_COORDINATES]){0}, inputs);
    const size_t paired = linear < KB_MAX_PAIRED ? linear : KB_MAX_PAIRED;
    const size_t count = model->term_count = 1 + linear + paired * (paired + 1) / 2;
    model->weights = calloc((kb_own_size(problem) + 3) * count, sizeof(double));
    model->covariance = calloc(count * count, sizeof(double));
    if (!model->weights || !model->covariance)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        model->covariance[i * count + i] = i <= linear ? linear_prior : product_prior;
    return KB_OK;
}

void kb_learned_model_free(kb_learned_model *model)
{
    free(model->weights);
    free(model->covariance);
}

/* As 0 and a Gibbs vector: the axis times the tangent of half the angle, which is kept finite. */
static void measure_turn(const kb_learned_model *model, const double *from, const double *to,
                         size_t at, double *change)
{
    double turn[4] = {0};
    if (model->grounded) {
        const kb_heading after = kb_heading_of(model, to);
        double ahead[2] = {after.cos, after.sin};
        kb_turn_pair(kb_heading_of(model, from), 1, ahead);
        turn[0] = 1 + ahead[0];
        turn[3] = ahead[1];
    } else {
        const double back[4] = {from[at], -from[at + 1], -from[at + 2], -from[at + 3]};
        kb_compose_attitudes(back, to + at, turn);
    }
    change[0] = 0;
    for (size_t i = 1; i < 4; i++)
        change[i] = turn[i] / copysign(fmax(fabs(turn[0]), 0.2), turn[0]);
}

static void measure_changes(const kb_learned_model *model, const double *from, const double *to,
                            double *changes)
{
    const kb_problem *problem = model->problem;
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        if (problem->states.coordinates[i].kind == KB_ATTITUDE) {
            measure_turn(model, from, to, i, changes + i);
            i += 3;
        } else {
            changes[i] = kb_problem_difference(problem, i, to[i], from[i]);
        }
    }
    if (model->heading)
        kb_turn_pair(kb_heading_of(model, from), 1, changes);
    if (model->velocity) {
        const size_t at = model->velocity;
        double before[2] = {from[at], from[at + 1]}, after[2] = {to[at], to[at + 1]};
        kb_turn_pair(kb_heading_of(model, from), 1, before);
        kb_turn_pair(kb_end_frame(model, kb_heading_of(model, from), to), 1, after);
        changes[at] = after[0] - before[0];
        changes[at + 1] = after[1] - before[1];
    }
    if (model->grounded)
        changes[2] = 0;
}

void kb_learned_model_update(kb_learned_model *model, const double *from, const double *control,
                             const double *to)
{
    const size_t count = model->term_count;
    double terms[KB_MAX_TERMS] = {0}, gains[KB_MAX_TERMS] = {0}, changes[KB_MAX_COORDINATES] = {0};
    kb_list_terms(model, from, kb_heading_of(model, from), control, terms);
    measure_changes(model, from, to, changes);

    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < count; k++)
            gains[k] += terms[i] * model->covariance[i * count + k];
    }
    const double share = 1 / (1 + kb_inner_product(terms, gains, count));
    for (size_t i = 0; i < kb_own_size(model->problem); i++) {
        double *weights = model->weights + i * count;
        const double miss = share * (changes[i] - kb_inner_product(weights, terms, count));
        for (size_t k = 0; k < count; k++)
            weights[k] += miss * gains[k];
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < count; k++)
            model->covariance[i * count + k] -= gains[i] * gains[k] * share;
    }
}
