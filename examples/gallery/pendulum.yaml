# The pendulum of the DeepMind Control Suite swings up, with a fifth of the torque that would lift it.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/pendulum.xml
start: {hinge: pi}
goal: {state: {hinge: 0, hinge_speed: 0}, radius: 0.14}
