# The cart-pole of the DeepMind Control Suite swings its pole up, and stands it over the middle.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/cartpole.xml
start: {hinge_1: pi}
goal: {state: {slider: 0, hinge_1: 0, slider_speed: 0, hinge_1_speed: 0}, radius: 0.5}
hints: {selection_radius: 0.3, pruning_radius: 0.15}
