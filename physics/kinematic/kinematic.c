#include "physics/kinematic/kinematic.h"

#include "kinematic_table.h"

#define DECLARE(name)                                                                              \
    extern const kb_model kb_model_##name;                                                         \
    extern const kb_kinematics kb_kinematics_##name;
KB_EACH_KINEMATIC_MODEL(DECLARE)

#define ROW(name) {&kb_model_##name, &kb_kinematics_##name},
static const struct row {
    const kb_model *model;
    const kb_kinematics *kinematics;
} rows[] = {KB_EACH_KINEMATIC_MODEL(ROW){NULL, NULL}};

const kb_kinematics *kb_kinematics_of(const kb_model *model)
{
    const struct row *row = rows;
    while (row->model && row->model != model)
        row++;
    return row->kinematics;
}
