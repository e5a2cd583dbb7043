# SPARSE-RRT's pendulum: it swings from level to upright, under the Manhattan metric.
name: sparse-rrt-pendulum
use: pendulum-swingup
metric: {name: manhattan, weights: [1, 1]}
hints: {selection_radius: 0.4, pruning_radius: 0.1}
