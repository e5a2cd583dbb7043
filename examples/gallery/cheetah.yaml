# The cheetah of the DeepMind Control Suite travels 2 m, without turning over.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/cheetah.xml
  limits: {rooty: [-1.2, 1.2]}
goal: {state: {rootx: 2.1}, radius: 0.1}
