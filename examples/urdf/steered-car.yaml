# A small car drives round a wall. One control is its rear wheels' speed, and the other the angle
# of its steering.
#   kinobench solve examples/urdf/steered-car.yaml -p dirt --time 10s --plot car.png
robot:
  urdf: steered-car.urdf
  base: floating
  inertia: shapes
  controls:
    drive: {joints: [left_rear_axle, right_rear_axle], drive: velocity, min: -10, max: 25}
    steer: {joints: left_steering, drive: position}   # the right one mimics it
  stops: true
  ground_links: [left_front_wheel, right_front_wheel, left_rear_wheel, right_rear_wheel]
time_step: 0.02
edge_steps: [15, 60]
world:
  min: [0, 0, 0]
  max: [8, 6, 1]
  obstacles:
    - {type: box, center: [4, 2, 0.5], size: [0.2, 4, 1]}
start: {x: 1, y: 1}
goal: {state: {x: 7, y: 1}, radius: 0.5}
maneuvers:   # what the informed planners try first
  - {control: [25, 0], duration: 0.8}
  - {control: [20, 0.2], duration: 0.8}
  - {control: [20, -0.2], duration: 0.8}
  - {control: [15, 0.45], duration: 0.8}
  - {control: [15, -0.45], duration: 0.8}
  - {control: [-10, 0], duration: 0.8}
