problems: [{use: double-integrator-origin, edge_steps: {sweep: [1, 2]}, budget: {steps: 1e3}}]
planners:
  - {use: sst, name: s, ablate: [goal_bias], pruning_radius: {tune: [0.1, 1]}}
  - rrt
runs: 1_0
budget: {time: 1h30m, memory: 2GB, stop: first}
slurm: {options: [--partition=short], task_time: 20m}
legend: {rrt: RRT}
figures: [{name: f, kind: cost, x-range: [0, 1], size: 3.5in}]
