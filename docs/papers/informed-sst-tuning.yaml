# Chooses the radii of the suite informed-sst: on each problem, as many candidates for each planner,
# on another seed. The most plans win, then the least mean cost, then the least mean goal_distance.
name: informed-sst-tuning
problems:
  - use: car-parking-lot
    budget: {iterations: 500000}
    planners:
      - {use: sst, selection_radius: {sweep: [2, 4]}, pruning_radius: {sweep: [0.4, 0.8, 1.2]}}
      - {use: isst, pruning_radius: {sweep: [0.1, 0.2, 0.3, 0.4, 0.8, 1.2]}}
      - {use: randomized-a-star, extra_tries: 0, duplicate_radius: {sweep: [0.1, 0.2, 0.3, 0.4, 0.8, 1.2]}}
  - use: car-full-lot
    budget: {iterations: 1000000}
    planners:
      - use: sst
        use_maneuvers: {sweep: [false, true]}
        selection_radius: {sweep: [2, 4]}
        pruning_radius: {sweep: [0.4, 0.8, 1.2]}
      - {use: isst, pruning_radius: {sweep: [0.2, 0.3, 0.4, 0.6, 0.8, 1.2]}}
      - {use: randomized-a-star, duplicate_radius: {sweep: [0.2, 0.3, 0.4, 0.6, 0.8, 1.2]}}
  - use: quadrotor-building
    budget: {iterations: 400000}
    planners:
      - {use: sst, selection_radius: {sweep: [0.5, 1]}, pruning_radius: {sweep: [0.15, 0.3, 0.6]}}
      - {use: sst, name: sst-maneuvers, use_maneuvers: true, selection_radius: {sweep: [0.5, 1]},
         pruning_radius: {sweep: [0.15, 0.3, 0.6]}}
      - {use: isst, pruning_radius: {sweep: [0.05, 0.1, 0.15, 0.2, 0.3, 0.6]}}
      - {use: randomized-a-star, extra_tries: 0, duplicate_radius: {sweep: [0.05, 0.1, 0.15, 0.2, 0.3, 0.6]}}
  - use: rover-hills
    engine: ode               # quicker than Bullet
    cost: height
    budget: {iterations: 1000}
    planners:
      - {use: sst, selection_radius: {sweep: [1, 2]}, pruning_radius: {sweep: [0.3, 0.6]}}
      - {use: isst, pruning_radius: {sweep: [0.15, 0.3, 0.6, 1]}}
      - {use: randomized-a-star, extra_tries: 0, duplicate_radius: {sweep: [0.15, 0.3, 0.6, 1]}}
runs: 2
seed: 2
