# Whose plans survive on a robot that differs from the model, and what does a margin cost?
# docs/guides/robustness.md has the answers.
name: robustness
runs: 20
seed: 1
budget: {iterations: 200000}

problems:
  # The pendulum needs nearly all of its top speed: at a margin of 0.1, no planner finds a plan.
  - {use: pendulum-swingup, margins: {sweep: [0, 0.025, 0.05]}}
  - {use: car-walls, margins: &margins {sweep: [0, 0.1, 0.2]}, clearance: 0.1}
  - {use: quadrotor-window, margins: *margins, clearance: 0.1}
planners: [rrt, dirt, kinopt]

execute:
  - {name: open loop, controller: none, noise: 0.02, trials: 5}
  - {noise: {sweep: [0.02, 0.05, 0.1, 0.2]}, trials: 5}
  - {name: model, parameters: {mass: +-10%}, noise: 0.02, trials: 5, problems: [pendulum*, quadrotor*]}
  - {name: model, parameters: {wheelbase: +-10%}, noise: 0.02, trials: 5, problems: car*}

figures:
  - {kind: robustness, trials: "lqr*", columns: 3}
  - {kind: tradeoff, trials: model, columns: 3}
