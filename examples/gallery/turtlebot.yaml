# The TurtleBot3 Burger, from xacro, crosses its own ROS map at its real top speed of 0.22 m/s.
robot:
  urdf: $KINOBENCH_ROBOTS/robots/turtlebot3_description/urdf/turtlebot3_burger.urdf
  base: floating
  controls:
    left:
      joints: {wheel_left_joint: 1}
      drive: velocity
      max_speed: 6.7
      max_torque: 0.0244
    right:
      joints: {wheel_right_joint: 1}
      drive: velocity
      max_speed: 6.7
      max_torque: 0.0244
  ground_links:
    base_link: 0
    wheel_left_link: 0.8
    wheel_right_link: 0.8
    caster_back_link: 0
  sag: 0.00055
  max_speed: 1.06
  max_joint_speed: 64.1
time_step: 0.02
edge_steps: [21, 81]
maneuvers:
  - {control: [6.7, 6.7], duration: 1.2}
  - {control: [3.35, 6.7], duration: 1.2}
  - {control: [6.7, 3.35], duration: 1.2}
  - {control: [0, 6.7], duration: 1.2}
  - {control: [6.7, 0], duration: 1.2}
  - {control: [-3.35, 3.35], duration: 1.2}
  - {control: [3.35, -3.35], duration: 1.2}
  - {control: [-3.35, -3.35], duration: 1.2}
metric:
  weights: {z: 0, qw: 0.356, vx: 0, vy: 0, vz: 0, wx: 0, wy: 0, wz: 0}
world:
  map: $KINOBENCH_ROBOTS/terrain/turtlebot3/map.yaml
start: {x: -2, y: 0, yaw: 0}
goal: {state: {x: 1.9, y: 0}, radius: 0.13}
