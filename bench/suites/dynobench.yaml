# Dynobench's problems, from the folder $DYNOBENCH, with the goal radii of its authors' SST* runs.
name: dynobench
runs: 3
seed: 1
budget: {time: 10s}

# sst runs where a cost is published for SST*. The settings come from trials with another seed.
planners: [dirt]
problems:
  - use: $DYNOBENCH/envs/unicycle1_v0/bugtrap_0.yaml
    name: unicycle1_v0-bugtrap_0
    goal: {radius: 0.2}
    planners: &first-order
      - {use: dirt, tries: 14}
      - {use: randomized-a-star, duplicate_radius: 0.05}
      - sst
  - use: $DYNOBENCH/envs/unicycle1_v0/parallelpark_0.yaml
    name: unicycle1_v0-parallelpark_0
    goal: {radius: 0.2}
    planners: *first-order
  - use: $DYNOBENCH/envs/unicycle2_v0/kink_0.yaml
    name: unicycle2_v0-kink_0
    goal: {radius: 0.2}
    planners: [{use: dirt, tries: 14}, sst]
  - use: $DYNOBENCH/envs/unicycle2_v0/parallelpark_0.yaml
    name: unicycle2_v0-parallelpark_0
    goal: {radius: 0.2}
    planners: [{use: dirt, tries: 14}, sst]
  - use: $DYNOBENCH/envs/car1_v0/bugtrap_0.yaml
    name: car1_v0-bugtrap_0
    goal: {radius: 0.2}
    planners: [{use: dirt, tries: 14}, sst]
  - use: $DYNOBENCH/envs/car1_v0/kink_0.yaml
    name: car1_v0-kink_0
    goal: {radius: 0.2}
    planners: [{use: dirt, tries: 14}, sst]
  - use: $DYNOBENCH/envs/acrobot_v0/swing_down_easy.yaml
    name: acrobot_v0-swing_down_easy
    goal: {radius: 0.5}
  - use: $DYNOBENCH/envs/acrobot_v0/swing_up_empty.yaml
    name: acrobot_v0-swing_up_empty
    goal: {radius: 0.5}
    planners: [dirt, sst]
  - use: $DYNOBENCH/envs/acrobot_v0/swing_up_obs.yaml
    name: acrobot_v0-swing_up_obs
    goal: {radius: 0.5}
  - use: $DYNOBENCH/envs/quad2d_v0/empty_0.yaml
    name: quad2d_v0-empty_0
    goal: {radius: 0.5}
    planners: [dirt, sst]
  - use: $DYNOBENCH/envs/quad2d_v0/fall_through.yaml
    name: quad2d_v0-fall_through
    goal: {radius: 0.5}
    planners: [dirt, sst]
  - use: $DYNOBENCH/envs/quad2d_v0/quad2d_recovery_wo_obs.yaml
    name: quad2d_v0-quad2d_recovery_wo_obs
    goal: {radius: 0.5}
  - use: $DYNOBENCH/envs/quad2d_v0/quad_obs_column.yaml
    name: quad2d_v0-quad_obs_column
    goal: {radius: 0.5}
    planners: [dirt, sst]
  - use: $DYNOBENCH/envs/quadrotor_v0/empty_0_easy.yaml
    name: quadrotor_v0-empty_0_easy
    goal: {radius: 0.7}
  - use: $DYNOBENCH/envs/quadrotor_v0/quad_one_obs.yaml
    name: quadrotor_v0-quad_one_obs
    goal: {radius: 0.7}
  - use: $DYNOBENCH/envs/quadrotor_v0/recovery.yaml
    name: quadrotor_v0-recovery
    goal: {radius: 0.7}
  - use: $DYNOBENCH/envs/quadrotor_v0/recovery_with_obs.yaml
    name: quadrotor_v0-recovery_with_obs
    goal: {radius: 0.7}
  # Nothing is published for these two.
  - use: $DYNOBENCH/envs/integrator2_2d_v0/empty.yaml
    name: integrator2_2d_v0-empty
    goal: {radius: 0.2}
    budget: {time: 1s}
  - use: $DYNOBENCH/envs/integrator2_2d_v0/park.yaml
    name: integrator2_2d_v0-park
    goal: {radius: 0.2}
    budget: {time: 1s}

legend: {dirt: DIRT, randomized-a-star: Randomized A*, sst: SST}

# Final costs in the extended table of Ortiz-Haro, Hoenig, Hartmann and Toussaint, arXiv:2311.03553.
paper:
  - {source: SST*, problem: unicycle1_v0-bugtrap_0, planner: dirt, quantity: cost, value: 23.8}
  - {source: SST*, problem: unicycle1_v0-parallelpark_0, planner: dirt, quantity: cost, value: 3.1}
  - {source: SST*, problem: unicycle2_v0-kink_0, planner: dirt, quantity: cost, value: 38.1}
  - {source: SST*, problem: unicycle2_v0-parallelpark_0, planner: dirt, quantity: cost, value: 5.9}
  - {source: SST*, problem: car1_v0-bugtrap_0, planner: dirt, quantity: cost, value: 46.2}
  - {source: SST*, problem: car1_v0-kink_0, planner: dirt, quantity: cost, value: 63.1}
  - {source: SST*, problem: acrobot_v0-swing_up_empty, planner: dirt, quantity: cost, value: 4.6}
  - {source: SST*, problem: quad2d_v0-empty_0, planner: dirt, quantity: cost, value: 1.1}
  - {source: SST*, problem: quad2d_v0-fall_through, planner: dirt, quantity: cost, value: 8.0}
  - {source: SST*, problem: quad2d_v0-quad_obs_column, planner: dirt, quantity: cost, value: 7.1}
