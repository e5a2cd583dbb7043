# A quadrotor climbs through a building of two floors, by a stairwell and a skylight, to the roof.
name: quadrotor-building
robot: quadrotor
time_step: 0.01
edge_steps: [5, 30]
world:
  min: [0, 0, 0]
  max: [10, 10, 9]
  obstacles:
    # The ground floor's wall, with a doorway 3 m wide at its north end
    - {type: box, center: [5, 3.5, 1.5], size: [0.2, 7, 3]}
    # The upper floor, with a stairwell 3 m square in the south-east corner
    - {type: box, center: [3.5, 5, 3], size: [7, 10, 0.2]}
    - {type: box, center: [8.5, 6.5, 3], size: [3, 7, 0.2]}
    # Its wall, with a doorway at the west end
    - {type: box, center: [6.5, 5, 4.5], size: [7, 0.2, 3]}
    # The roof, with a skylight in the north-east corner
    - {type: box, center: [3.5, 5, 6], size: [7, 10, 0.2]}
    - {type: box, center: [8.5, 3.5, 6], size: [3, 7, 0.2]}
start: {x: 2, y: 2, z: 1}
goal: {state: {x: 5, y: 5, z: 7}, radius: 1}
cost: distance
hints: {selection_radius: 0.5, pruning_radius: 0.15, duplicate_radius: 0.2}
