# The Franka Panda, on servos that bear its weight, reaches past a wall.
robot:
  urdf: $KINOBENCH_ROBOTS/robots/panda/panda.urdf
  base: fixed
  controls:
    panda_joint1: {drive: velocity, max_speed: 1.5, max_torque: 87}
    panda_joint2: {drive: velocity, max_speed: 1.5, max_torque: 87}
    panda_joint3: {drive: velocity, max_speed: 1.5, max_torque: 87}
    panda_joint4: {drive: velocity, max_speed: 1.5, max_torque: 87}
    panda_joint5: {drive: velocity, max_speed: 1.5, max_torque: 12}
    panda_joint6: {drive: velocity, max_speed: 1.5, max_torque: 12}
    panda_joint7: {drive: velocity, max_speed: 1.5, max_torque: 12}
  locked:
    panda_finger_joint1: 0
  self_collision: true
time_step: 0.01
edge_steps: [10, 50]
metric:
  weights:
    panda_joint1_speed: 0
    panda_joint2_speed: 0
    panda_joint3_speed: 0
    panda_joint4_speed: 0
    panda_joint5_speed: 0
    panda_joint6_speed: 0
    panda_joint7_speed: 0
world:
  min: [-1, -1, 0]
  max: [1, 1, 1.4]
  obstacles:
    - {type: box, center: [0.55, 0, 0.35], size: [0.4, 0.1, 0.7]}
start:
  panda_joint1: -1
  panda_joint2: 0.3
  panda_joint3: 0
  panda_joint4: -1.8
  panda_joint5: 0
  panda_joint6: 2.1
  panda_joint7: 0.785
goal:
  state:
    panda_joint1: 1
    panda_joint2: 0.3
    panda_joint3: 0
    panda_joint4: -1.8
    panda_joint5: 0
    panda_joint6: 2.1
  radius: 0.25
