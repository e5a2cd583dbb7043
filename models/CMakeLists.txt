# The table of robots: each is the file of that name in this folder.
set(KB_MODELS
    double_integrator
    pendulum
    acrobot
    car
    quadrotor
)
set(KB_MODELS ${KB_MODELS} PARENT_SCOPE)

# Those without equations, which are not compiled into the lanes.
set(KB_BODY_MODELS
    rover
)

kb_add_folder(models)
kb_name_table(model_table.h KB_EACH_MODEL ${KB_MODELS} ${KB_BODY_MODELS})
target_link_libraries(kb_models PUBLIC kb_core)
