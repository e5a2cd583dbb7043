# The boat of boat.c goes upstream, between a pier and two rocks.
plugins: [./boat.so]
robot: boat
parameters: {current: 0.4}
world:
  min: [0, 0]
  max: [24, 10]
  obstacles:
    - {type: box, center: [16, 2.5], size: [1, 5]}
    - {type: sphere, center: [11, 7], radius: 1.5}
    - {type: sphere, center: [6, 3], radius: 1.5}
start: {x: 21, y: 2, heading: 180deg, speed: 0.4}
goal: {state: {x: 2, y: 2}, radius: 0.6}
