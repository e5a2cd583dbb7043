# A quadcopter flies over a wall. Each control is a mix of the four thrusts.
#   kinobench solve examples/urdf/quadcopter.yaml -p dirt --time 10s --plot flight.png
robot:
  urdf: quadcopter.urdf
  base: floating
  thrusters:   # neighbours turn opposite ways
    front_left: {max_thrust: 5, torque_per_thrust: 0.016}
    front_right: {max_thrust: 5, torque_per_thrust: -0.016}
    rear_left: {max_thrust: 5, torque_per_thrust: -0.016}
    rear_right: {max_thrust: 5, torque_per_thrust: 0.016}
  controls:    # in N a rotor; it hovers at a lift of 2.45
    lift: {thrusters: [front_left, front_right, rear_left, rear_right], min: 1.8, max: 3.2}
    roll: {thrusters: {front_left: 1, front_right: -1, rear_left: 1, rear_right: -1}, max: 0.25}
    pitch: {thrusters: {front_left: -1, front_right: -1, rear_left: 1, rear_right: 1}, max: 0.25}
    yaw: {thrusters: {front_left: 1, front_right: -1, rear_left: -1, rear_right: 1}, max: 0.3}
edge_steps: [5, 30]
world:
  min: [0, 0, 0]
  max: [6, 4, 3]
  obstacles:
    - {type: box, center: [3, 2, 0.75], size: [0.2, 4, 1.5]}
start: {x: 1, y: 2, z: 1}
goal: {state: {x: 5, y: 2, z: 1}, radius: 0.5}
maneuvers:   # what the informed planners try first: a pilot heads for each velocity
  - {velocity: [0, 0, 0], duration: 0.3}
  - {velocity: [1.2, 0, 0], duration: 0.3}
  - {velocity: [-1.2, 0, 0], duration: 0.3}
  - {velocity: [0, 1.2, 0], duration: 0.3}
  - {velocity: [0, -1.2, 0], duration: 0.3}
  - {velocity: [0, 0, 1.2], duration: 0.3}
  - {velocity: [0, 0, -1.2], duration: 0.3}
  - {velocity: [0.8, 0, 0.8], duration: 0.3}
  - {velocity: [0.8, 0, -0.8], duration: 0.3}
