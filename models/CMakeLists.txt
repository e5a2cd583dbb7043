# The table of robots: each is the file of that name in this folder.
set(KB_MODELS
    double_integrator
    pendulum
    acrobot
    car
    quadrotor
    unicycle1_v0
    unicycle2_v0
    car1_v0
    integrator2_2d_v0
    acrobot_v0
    quad2d_v0
    quad3d_v0
)
set(KB_MODELS ${KB_MODELS} PARENT_SCOPE)

# Those without equations, which are not compiled into the lanes.
set(KB_BODY_MODELS
    rover
)

# Those that move in closed form, each by the file of its name in physics/kinematic/.
set(KB_KINEMATIC_MODELS
    helicopter
    arm
    ugv
)
set(KB_KINEMATIC_MODELS ${KB_KINEMATIC_MODELS} PARENT_SCOPE)

kb_add_folder(models)
kb_name_table(model_table.h KB_EACH_MODEL ${KB_MODELS} ${KB_BODY_MODELS} ${KB_KINEMATIC_MODELS})
target_link_libraries(kb_models PUBLIC kb_core)
