# For scripts/check-emulated, like the rest of this folder: robots in the lanes.
problems:
  - pendulum-swingup
  - acrobot-obstacles
  - car-maze
  - car-crossing
  - quadrotor-forest#1
  - ../../examples/skater.yaml
  - ../../examples/shapes.yaml
  - {use: ../../examples/urdf/cart-pole.yaml, engine: analytic}
  - {use: ../../examples/urdf/quadcopter.yaml, engine: analytic}
planners: [rrt, sst, sst-star, isst, dirt, ao-rrt, cell-tree]
runs: 1
budget: {iterations: 3000}
