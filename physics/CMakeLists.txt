pkg_check_modules(ODE REQUIRED IMPORTED_TARGET ode>=0.16)
find_package(Threads REQUIRED)

kb_add_folder(physics EXCEPT analytic/lanes.c arm/lanes.c bullet/bullet.c bullet/constraints.c)
kb_name_table(model_table.h KB_EACH_MODEL ${KB_MODELS})
kb_name_table(kinematic_table.h KB_EACH_KINEMATIC_MODEL ${KB_KINEMATIC_MODELS})
target_link_libraries(kb_physics PUBLIC kb_models PkgConfig::ODE Threads::Threads ${CMAKE_DL_LIBS})
kb_add_bullet_module(bullet/bullet.c bullet/constraints.c rigid/contacts.c rigid/ground.c)
if(TARGET kb_bullet)
    add_dependencies(kb_physics kb_bullet) # or building the program alone would load a stale one
endif()

foreach(path ${KB_MODEL_PATHS} foreign/foreign)
    get_filename_component(model ${path} NAME)
    kb_add_lane_source(kb_physics analytic/lanes.c VARIANT ${model}
        DEFINE KB_MODEL_FILE="models/${path}.c" KB_KERNEL=kb_propagate_${model})
endforeach()
kb_add_lane_source(kb_physics arm/lanes.c VARIANT arm)
