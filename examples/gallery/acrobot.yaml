# The acrobot of the DeepMind Control Suite swings its tip up into the file's target.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/acrobot.xml
start: {shoulder: pi}
goal: {state: {tip_x: 0, tip_z: 4}, radius: 0.2}
