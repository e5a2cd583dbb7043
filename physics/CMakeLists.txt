# A robot's default engine is the first that moves it.
set(KB_ENGINES analytic ode bullet mujoco)

find_package(Threads REQUIRED)

file(GLOB module_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */module/*.c)
kb_add_folder(physics EXCEPT analytic/lanes.c arm/lanes.c arm/sweep_lanes.c ${module_sources})
kb_name_table(engine_table.h KB_EACH_ENGINE ${KB_ENGINES})
kb_name_table(model_table.h KB_EACH_MODEL ${KB_MODELS})
kb_name_table(kinematic_table.h KB_EACH_KINEMATIC_MODEL ${KB_KINEMATIC_MODELS})
target_link_libraries(kb_physics PUBLIC kb_models Threads::Threads ${CMAKE_DL_LIBS})

# kb_add_engine_module(NAME BUNDLED): builds NAME/module/*.c into lib/kinobench/NAME.so, as the
# target kb_NAME. The libraries that match BUNDLED, unless that is empty, are installed with it.
function(kb_add_engine_module name bundled)
    list(FILTER module_sources INCLUDE REGEX "^${name}/")
    add_library(kb_${name} MODULE ${module_sources} rigid/constraints.c rigid/contacts.c
        rigid/ground.c)
    kb_warnings(kb_${name})
    target_link_libraries(kb_${name} PRIVATE kb_models)
    set_target_properties(kb_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/kinobench INSTALL_RPATH_USE_LINK_PATH ON
        KB_BUNDLED "${bundled}")
    set_property(GLOBAL APPEND PROPERTY KB_ENGINE_MODULES ${name})
    add_dependencies(kb_physics kb_${name}) # or building the program alone would load a stale one
endfunction()

# In a function, so that one engine's variables do not reach the next.
function(kb_add_engine name)
    include(${name}/engine.cmake)
endfunction()
foreach(engine ${KB_ENGINES})
    kb_add_engine(${engine})
endforeach()
