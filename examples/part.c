/* A part for a built-in planner: controls at their limits, where the quickest plans have them.
 *
 *     kinobench solve pendulum-swingup --plugin part.so -p sst --set controls=bang-bang
 */
#include <kinobench/part.h>

/* Each control arrives as the planner's random one, and goes to the nearer of its limits. */
static kb_status propose(void *part, const kb_part_batch *batch, kb_error *error)
{
    (void)part, (void)error;
    const kb_space_view *limits = batch->problem->controls;
    for (size_t row = 0; row < batch->count; row++) {
        double *control = batch->controls + row * limits->size;
        for (size_t i = 0; i < limits->size; i++)
            control[i] =
                2 * control[i] < limits->min[i] + limits->max[i] ? limits->min[i] : limits->max[i];
    }
    return KB_OK;
}

static const kb_part_def bang_bang = {"bang-bang", KB_PART_CONTROLS, .answer = propose};

KB_PARTS(&bang_bang);
