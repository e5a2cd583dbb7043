# The Crazyflie, on four rotors, flies through a window 0.5 m wide that is off its straight way.
robot:
  urdf: $KINOBENCH_ROBOTS/robots/crazyflie/cf2x.urdf
  base: floating
  thrusters:
    prop1_link: {max_thrust: 0.132, torque_per_thrust: -0.00396, axis: [0, 0, 1]}
    prop0_link: {max_thrust: 0.132, torque_per_thrust: 0.00396, axis: [0, 0, 1]}
    prop3_link: {max_thrust: 0.132, torque_per_thrust: -0.00396, axis: [0, 0, 1]}
    prop2_link: {max_thrust: 0.132, torque_per_thrust: 0.00396, axis: [0, 0, 1]}
  controls:
    lift:
      thrusters: [prop1_link, prop0_link, prop3_link, prop2_link]
      min: 0.0497
      max: 0.0861
    roll:
      thrusters: {prop1_link: -0.71, prop0_link: -0.71, prop3_link: 0.71, prop2_link: 0.71}
      max: 0.00141
    pitch:
      thrusters: {prop1_link: 0.71, prop0_link: -0.71, prop3_link: -0.71, prop2_link: 0.71}
      max: 0.00141
    yaw:
      thrusters: {prop1_link: -1, prop0_link: 1, prop3_link: -1, prop2_link: 1}
      max: 0.00274
  max_speed: 4
  max_spin: 6
time_step: 0.01
edge_steps: [5, 30]
maneuvers:
  - {velocity: [-0.7, -0.7, -0.7], duration: 0.3}
  - {velocity: [0.7, -0.7, -0.7], duration: 0.3}
  - {velocity: [0, 0, -1.2], duration: 0.3}
  - {velocity: [-0.7, 0.7, -0.7], duration: 0.3}
  - {velocity: [0.7, 0.7, -0.7], duration: 0.3}
  - {velocity: [0, -1.2, 0], duration: 0.3}
  - {velocity: [-1.2, 0, 0], duration: 0.3}
  - {velocity: [0, 0, 0], duration: 0.3}
  - {velocity: [1.2, 0, 0], duration: 0.3}
  - {velocity: [0, 1.2, 0], duration: 0.3}
  - {velocity: [-0.7, -0.7, 0.7], duration: 0.3}
  - {velocity: [0.7, -0.7, 0.7], duration: 0.3}
  - {velocity: [0, 0, 1.2], duration: 0.3}
  - {velocity: [-0.7, 0.7, 0.7], duration: 0.3}
  - {velocity: [0.7, 0.7, 0.7], duration: 0.3}
world:
  min: [0, 0, 0]
  max: [4, 3, 2.5]
  obstacles:
    - {type: box, center: [2, 0.875, 1.25], size: [0.1, 1.75, 2.5]}
    - {type: box, center: [2, 2.625, 1.25], size: [0.1, 0.75, 2.5]}
    - {type: box, center: [2, 2, 0.625], size: [0.1, 0.5, 1.25]}
    - {type: box, center: [2, 2, 2.125], size: [0.1, 0.5, 0.75]}
start: {x: 0.7, y: 1, z: 1}
goal: {state: {x: 3.3, y: 1, z: 1}, radius: 0.3}
