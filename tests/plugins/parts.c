/* Parts that leave the planner's answers alone, or put the number in $ANSWER in their last row. */
#include <kinobench/part.h>

#include <stdlib.h>

static kb_status answer(void *calls, const kb_part_batch *batch, kb_error *error)
{
    const char *given = getenv("ANSWER"), *duration = getenv("DURATION");
    const size_t last = batch->count - 1;
    if (getenv("FAIL") && ++*(int *)calls == 3)
        return kb_plugin_fail(error, KB_FAILED, "the third call fails");
    if (given && batch->controls)
        batch->controls[last * batch->problem->controls->size] = strtod(given, NULL);
    if (duration && batch->durations)
        batch->durations[last] = strtod(duration, NULL);
    if (given && batch->samples)
        batch->samples[last * batch->problem->states->size] = strtod(given, NULL);
    if (given && batch->estimates)
        batch->estimates[last] = strtod(given, NULL);
    return KB_OK;
}

static kb_status create(const kb_problem_view *problem, uint64_t seed, void **part, kb_error *error)
{
    (void)problem, (void)seed;
    *part = calloc(1, sizeof(int));
    return *part ? KB_OK : kb_plugin_fail(error, KB_NO_MEMORY, "out of memory");
}

static const kb_part_def parts[] = {
    {"own-controls", KB_PART_CONTROLS, answer, create, .destroy = free},
    {"own-states", KB_PART_STATES, answer, create, .destroy = free},
    {"own-heuristic", KB_PART_HEURISTIC, answer, create, .destroy = free},
};

KB_PARTS(&parts[0], &parts[1], &parts[2]);
