robot: car
start: {x: 1, y: 1}
goal: {state: {x: 8}, radius: 1}
episode: {known_paths: true}
world:
  obstacles:
    - {type: cylinder, radius: 0.4, path: [{t: -1, center: [2, 5]}, {t: 10s, center: [12, 5]}], repeat: true}
    - {type: box, size: [1, 2], center: [5, 5], path: [{t: 0, center: [5, 5]}]}
