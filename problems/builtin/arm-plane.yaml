# A point in a plane passes round obstacles and a narrow passage. Its joints are its position.
name: arm-plane
robot: arm
arm: gantry
world:
  min: [-0.1, -0.1, -0.5]
  max: [10.1, 10.1, 0.5]
  obstacles:
    - {type: cylinder, center: [2.4, 2.7, 0], radius: 0.9, height: 1}
    - {type: cylinder, center: [7.8, 7.4, 0], radius: 0.8, height: 1}
    # a wall with a passage 0.4 m wide
    - {type: box, center: [5, 2.5, 0], size: [1.6, 5.2, 1]}
    - {type: box, center: [5, 7.8, 0], size: [1.6, 4.6, 1]}
start: [1, 1]
goal: {state: [9, 9], radius: 0.001}
cost: distance
