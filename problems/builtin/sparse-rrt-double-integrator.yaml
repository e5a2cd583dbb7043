# SPARSE-RRT's double integrator: it comes to rest at the origin, under the Euclidean metric.
name: sparse-rrt-double-integrator
robot: double-integrator
parameters: {max_position: 12}
time_step: 0.02
edge_steps: [5, 100]
start: {x: -10, v: 0}
goal: {state: {x: 0, v: 0}, radius: 0.1}
cost: time
metric: {name: euclidean, weights: [1, 1]}
hints: {selection_radius: 1.2, pruning_radius: 0.2}
