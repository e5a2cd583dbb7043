# Clearpath's Husky, a skid-steer, crosses a yard with two walls.
robot:
  urdf: $KINOBENCH_ROBOTS/robots/husky/husky.urdf
  base: floating
  controls:
    left:
      joints: {front_left_wheel: 1, rear_left_wheel: 1}
      drive: velocity
      max_speed: 7.07
      max_torque: 24
    right:
      joints: {front_right_wheel: 1, rear_right_wheel: 1}
      drive: velocity
      max_speed: 7.07
      max_torque: 24
  ground_links:
    front_left_wheel_link: 0.8
    front_right_wheel_link: 0.8
    rear_left_wheel_link: 0.8
    rear_right_wheel_link: 0.8
  sag: 0.00296
  max_speed: 2.51
  max_joint_speed: 28.3
time_step: 0.02
edge_steps: [21, 81]
maneuvers:
  - {control: [7.07, 7.07], duration: 1.2}
  - {control: [3.535, 7.07], duration: 1.2}
  - {control: [7.07, 3.535], duration: 1.2}
  - {control: [0, 7.07], duration: 1.2}
  - {control: [7.07, 0], duration: 1.2}
  - {control: [-3.535, 3.535], duration: 1.2}
  - {control: [3.535, -3.535], duration: 1.2}
  - {control: [-3.535, -3.535], duration: 1.2}
metric:
  weights: {z: 0, qw: 2.01, vx: 0, vy: 0, vz: 0, wx: 0, wy: 0, wz: 0}
world:
  min: [0, 0, -0.1]
  max: [16, 10, 2]
  obstacles:
    - {type: box, center: [5, 3.5], size: [0.4, 7]}
    - {type: box, center: [11, 6.5], size: [0.4, 7]}
    - {type: cylinder, center: [8, 5], radius: 0.5}
start: {x: 2, y: 2, yaw: 0}
goal: {state: {x: 14, y: 8}, radius: 0.5}
