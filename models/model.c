#include "models/model.h"

#include "core/base/array.h"
#include "model_table.h"

#include <string.h>

#define DECLARE(name) extern const kb_model kb_model_##name;
KB_EACH_MODEL(DECLARE)

#define ADDRESS(name) &kb_model_##name,
static const kb_model *const models[] = {KB_EACH_MODEL(ADDRESS)};

const kb_model *kb_model_at(size_t index)
{
    return index < KB_COUNT(models) ? models[index] : NULL;
}

const kb_model *kb_model_find(const char *name)
{
    for (size_t i = 0; i < KB_COUNT(models); i++) {
        if (strcmp(models[i]->name, name) == 0)
            return models[i];
    }
    return NULL;
}

kb_status kb_check_limits(const char *name, double min, double max, kb_error *error)
{
    if (min > max)
        return kb_fail(error, KB_BAD_INPUT, "min_%s (%g) must not be above max_%s (%g)", name, min,
                       name, max);
    return KB_OK;
}

kb_status kb_robot_init(kb_robot *robot, const kb_model *model, const double *parameters,
                        kb_error *error)
{
    return kb_robot_init_described(robot, model, parameters, NULL, error);
}

kb_status kb_robot_init_described(kb_robot *robot, const kb_model *model, const double *parameters,
                                  const void *description, kb_error *error)
{
    *robot = (kb_robot){.model = model,
                        .description = description,
                        .position_size = model->position_size,
                        .mobility.path_size = model->path_size};
    if (parameters)
        memcpy(robot->parameters, parameters,
               kb_parameters_count(model->parameters) * sizeof *parameters);
    else
        kb_parameters_default(model->parameters, NULL, robot->parameters);
    return model->describe(robot, error);
}
