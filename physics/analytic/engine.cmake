foreach(path ${KB_MODEL_PATHS} foreign/foreign equations/equations)
    get_filename_component(model ${path} NAME)
    kb_add_lane_source(kb_physics analytic/lanes.c VARIANT ${model}
        DEFINE KB_MODEL_FILE="models/${path}.c" KB_KERNEL=kb_propagate_${model})
endforeach()
kb_add_lane_source(kb_physics arm/lanes.c VARIANT arm)
kb_add_lane_source(kb_physics arm/sweep_lanes.c)
