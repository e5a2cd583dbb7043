# A family: a helicopter's engine fails somewhere over mountains, with three landing zones in the
# valleys. Each zone is the ball in which the flare begins, 60 m above the ground.
name: helicopter-mountains
robot: helicopter
world:
  min: [0, 0, -1000]
  max: [12000, 12000, 1600]
  terrain:
    cell_size: 60
    perlin: {seed: 1, amplitude: 1800, wavelength: 4000, octaves: 4}
goals:
  - {state: {x: 4620, y: 9540, z: -466}, radius: 50}
  - {state: {x: 7500, y: 3240, z: -574}, radius: 50, terminal_cost: 30}
  - {state: {x: 5220, y: 5580, z: -591}, radius: 50, terminal_cost: 60}
cost: risk
instances: 10
generate:
  seed: 1
  start:
    x: {between: [1000, 11000]}
    y: {between: [1000, 11000]}
    z: {between: [1000, 1500]}
    yaw: {between: [-pi, pi]}
  clearance: 20
