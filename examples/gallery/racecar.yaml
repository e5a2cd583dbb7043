# The MIT racecar, which steers, drives through two hairpins.
robot:
  urdf: $KINOBENCH_ROBOTS/robots/racecar/racecar.urdf
  base: floating
  controls:
    drive:
      joints: {left_rear_wheel_joint: 1, right_rear_wheel_joint: 1}
      drive: velocity
      max_speed: 16.9
      max_torque: 0.435
    steer:
      joints: {left_steering_hinge_joint: 1, right_steering_hinge_joint: 1}
      drive: position
      min: -0.5
      max: 0.5
      max_speed: 3
      max_torque: 6.6
  ground_links:
    left_rear_wheel: 0.8
    right_rear_wheel: 0.8
    left_front_wheel: 0.8
    right_front_wheel: 0.8
  sag: 0.000833
  max_speed: 1.69
  max_joint_speed: 67.7
time_step: 0.02
edge_steps: [14, 54]
maneuvers:
  - {control: [16.9, 0], duration: 0.809}
  - {control: [16.9, 0.25], duration: 0.809}
  - {control: [16.9, -0.25], duration: 0.809}
  - {control: [8.45, 0.5], duration: 0.809}
  - {control: [8.45, -0.5], duration: 0.809}
  - {control: [-8.45, 0], duration: 0.809}
  - {control: [-8.45, 0.5], duration: 0.809}
  - {control: [-8.45, -0.5], duration: 0.809}
metric:
  weights: {z: 0, qw: 0.913, vx: 0, vy: 0, vz: 0, wx: 0, wy: 0, wz: 0}
world:
  min: [0, 0, -0.05]
  max: [8, 6, 1]
  obstacles:
    - {type: box, center: [3, 2], size: [6, 0.2]}
    - {type: box, center: [5, 4], size: [6, 0.2]}
start: {x: 1, y: 1, yaw: 0}
goal: {state: {x: 7, y: 5}, radius: 0.3}
