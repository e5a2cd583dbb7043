# A lap of Spielberg from a standing start, by a car of F1TENTH's size. The track is that of
# github.com/f1tenth/f1tenth_racetracks; KINOBENCH_TRACK is the folder that holds its map.
robot: car
parameters:
  length: 0.58
  width: 0.31
  wheelbase: 0.33
  min_speed: 0
  max_speed: 8
  max_acceleration: 9.5
  max_steer: 0.42
  max_steer_rate: 3.2
edge_steps: [2, 20]
world:
  map: $KINOBENCH_TRACK/Spielberg_map.yaml
start: {x: 0, y: 0, theta: -2.879}
via: # at each quarter of the lap, and as wide as the track
  - {state: {x: -59.9, y: 33.9}, radius: 1.1}
  - {state: {x: -15.9, y: 47.9}, radius: 1.1}
  - {state: {x: -24.7, y: 24.0}, radius: 1.1}
goal: {state: {x: -1.063, y: -0.286}, radius: 1.1} # all of it lies past the starting line
