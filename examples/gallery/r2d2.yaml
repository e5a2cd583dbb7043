# R2D2 goes through three doors, to the room behind its wall. It drives along its y axis.
robot:
  urdf: $KINOBENCH_ROBOTS/robots/r2d2/r2d2.urdf
  base: floating
  controls:
    left:
      joints: {left_front_wheel_joint: -1, left_back_wheel_joint: -1}
      drive: velocity
      max_speed: 30.2
      max_torque: 14.6
    right:
      joints: {right_front_wheel_joint: -1, right_back_wheel_joint: -1}
      drive: velocity
      max_speed: 30.2
      max_torque: 14.6
  locked:
    gripper_extension: 0
    left_gripper_joint: 0
    right_gripper_joint: 0
    head_swivel: 0
  ground_links:
    right_front_wheel: 0.8
    right_back_wheel: 0.8
    left_front_wheel: 0.8
    left_back_wheel: 0.8
  sag: 0.000583
  max_speed: 2.12
  max_joint_speed: 121
time_step: 0.02
edge_steps: [17, 68]
maneuvers:
  - {control: [30.2, 30.2], duration: 1.01}
  - {control: [15.1, 30.2], duration: 1.01}
  - {control: [30.2, 15.1], duration: 1.01}
  - {control: [0, 30.2], duration: 1.01}
  - {control: [30.2, 0], duration: 1.01}
  - {control: [-15.1, 15.1], duration: 1.01}
  - {control: [15.1, -15.1], duration: 1.01}
  - {control: [-15.1, -15.1], duration: 1.01}
metric:
  weights: {z: 0, qw: 1.43, vx: 0, vy: 0, vz: 0, wx: 0, wy: 0, wz: 0}
world:
  min: [0, 0, -0.1]
  max: [10, 8, 2]
  obstacles:
    - {type: box, center: [5, 2.6], size: [0.2, 5.2]}
    - {type: box, center: [5, 7.5], size: [0.2, 1]}
    - {type: box, center: [0.5, 4], size: [1, 0.2]}
    - {type: box, center: [5, 4], size: [4.4, 0.2]}
    - {type: box, center: [9.5, 4], size: [1, 0.2]}
start: {x: 3.5, y: 1.5, z: 0.47, yaw: 0}
goal: {state: {x: 6.5, y: 1.5}, radius: 0.4}
