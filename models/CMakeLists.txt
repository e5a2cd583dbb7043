# The table of robots: each is the file of that path in this folder.
set(KB_MODEL_PATHS
    double_integrator
    pendulum
    acrobot
    car
    quadrotor
    dynobench/unicycle1_v0
    dynobench/unicycle2_v0
    dynobench/car1_v0
    dynobench/integrator2_2d_v0
    dynobench/acrobot_v0
    dynobench/quad2d_v0
    dynobench/quad3d_v0
    dynobench/quad2dpole_v0
)
list(TRANSFORM KB_MODEL_PATHS REPLACE ".*/" "" OUTPUT_VARIABLE KB_MODELS)
set(KB_MODEL_PATHS ${KB_MODEL_PATHS} PARENT_SCOPE)
set(KB_MODELS ${KB_MODELS} PARENT_SCOPE)

# Those that share the file, the `step` and so the lanes of one of the above.
set(KB_VARIANT_MODELS
    quad3d_omplapp
    unicycle1_v1
    unicycle1_v2
)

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
kb_name_table(model_table.h KB_EACH_MODEL ${KB_MODELS} ${KB_VARIANT_MODELS} ${KB_BODY_MODELS}
    ${KB_KINEMATIC_MODELS})
target_link_libraries(kb_models PUBLIC kb_core)
