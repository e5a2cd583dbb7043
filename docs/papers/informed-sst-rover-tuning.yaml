# Chooses the metric of informed-sst-rover for the two baselines together, and then each planner's
# radii under it, on another seed. The most plans win, and then the fewest edges to the first.
name: informed-sst-rover-tuning
problems:
  - &rover {use: rover-hills, name: own-metric, engine: ode, cost: height}   # quicker than Bullet
  - <<: *rover
    name: no-speeds
    metric: {weights: {qw: {sweep: [0.3, 1, 2, 4]}, vx: 0, vy: 0, wz: 0}}
  - <<: *rover
    name: radii
    metric: {weights: {qw: 2, vx: 0, vy: 0, wz: 0}}
    planners:
      - use: sst
        use_maneuvers: {sweep: [false, true]}
        selection_radius: {sweep: [1, 2]}
        pruning_radius: {sweep: [0.5, 1]}
      - {use: isst, pruning_radius: {sweep: &radii [0.3, 0.6, 1, 1.5]}}
      - {use: randomized-a-star, duplicate_radius: {sweep: *radii}}
planners: [rrt, {use: sst, selection_radius: 2, pruning_radius: 0.3}]
runs: 6
seed: 2
budget: {iterations: 2500, stop: first}
