# Chooses the radii of the suite sparse-rrt: six candidates for each planner on each problem, on
# another seed. The most plans win, and then the least mean cost.
name: sparse-rrt-tuning
problems:
  - sparse-rrt-double-integrator
  - sparse-rrt-pendulum
  - acrobot-obstacles
  - sparse-rrt-car
planners:
  - {use: rrt-drain, pruning_radius: {sweep: [0.0125, 0.025, 0.05, 0.1, 0.2, 0.4]}}
  - {use: rrt-best-near, selection_radius: {sweep: [0.1, 0.2, 0.4, 0.8, 1.6, 3.2]}}
  - use: sparse-rrt
    selection_radius: {sweep: [0.4, 1.2]}
    pruning_radius: {sweep: [0.05, 0.1, 0.2]}
  - use: rrt-star-shooting
    pruning_radius: {sweep: [0.025, 0.1, 0.4]}
    shot_factor: {sweep: [0.05, 0.25]}
runs: 3
seed: 2
budget: {iterations: 250000}
