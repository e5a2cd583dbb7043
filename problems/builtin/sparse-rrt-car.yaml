# SPARSE-RRT's car: the maze, with distance as the time at the mean of two speeds.
name: sparse-rrt-car
use: car-maze
metric: travel-time
hints: {selection_radius: 1.2, pruning_radius: 0.05}
