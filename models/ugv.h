/* What the ugv's simulator, its replay and episodes read of its parameters. */
#ifndef KB_MODELS_UGV_H
#define KB_MODELS_UGV_H

#include "core/search/lattice.h"
#include "models/model.h"

typedef struct kb_ugv {
    double radius, max_speed, max_turn_rate, max_lateral_acceleration, max_slope, cell_size, margin;
} kb_ugv;

extern const kb_model kb_model_ugv;

kb_footprint kb_ugv_footprint(const kb_robot *robot);
kb_drive_limits kb_ugv_limits(const kb_robot *robot);

#endif
