pkg_check_modules(ODE REQUIRED IMPORTED_TARGET ode>=0.16)
find_package(Threads REQUIRED)

kb_add_folder(physics EXCEPT analytic_lanes.c arm/lanes.c modules/bullet.c modules/constraints.c)
kb_name_table(model_table.h KB_EACH_MODEL ${KB_MODELS})
kb_name_table(kinematic_table.h KB_EACH_KINEMATIC_MODEL ${KB_KINEMATIC_MODELS})
target_link_libraries(kb_physics PUBLIC kb_models PkgConfig::ODE Threads::Threads ${CMAKE_DL_LIBS})
kb_add_bullet_module(modules/bullet.c modules/constraints.c contacts.c ground.c)
if(TARGET kb_bullet)
    add_dependencies(kb_physics kb_bullet) # or building the program alone would load a stale one
endif()

foreach(model ${KB_MODELS} foreign)
    kb_add_lane_source(kb_physics analytic_lanes.c VARIANT ${model}
        DEFINE KB_MODEL_FILE="models/${model}.c" KB_KERNEL=kb_propagate_${model})
endforeach()
kb_add_lane_source(kb_physics arm/lanes.c VARIANT arm)
