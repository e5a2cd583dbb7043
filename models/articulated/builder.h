/* What the stages that turn a URDF into rigid bodies share. */
#ifndef KB_MODELS_ARTICULATED_BUILDER_H
#define KB_MODELS_ARTICULATED_BUILDER_H

#include "models/articulated/articulated.h"

/* Bad input at a line of the file. `b` is a stage's builder, with `choices` and `error`. */
#define KB_FAIL_AT_LINE(b, line, ...)                                                              \
    (kb_error_set((b)->error, __VA_ARGS__),                                                        \
     kb_error_prefix((b)->error, "%s:%zu: ", (b)->choices->path, (line)), KB_BAD_INPUT)

static inline bool kb_base_floats(const kb_urdf_choices *choices)
{
    return choices->settings.base == KB_FLOATING_BASE;
}

#endif
