<?xml version="1.0"?>
<!-- A quadcopter of 1 kg. Its rotors are links without mass, which say where the thrusts act. -->
<robot name="quadcopter">
  <link name="frame">
    <inertial><mass value="1"/><inertia ixx="0.015" iyy="0.015" izz="0.025"/></inertial>
    <collision><geometry><sphere radius="0.25"/></geometry></collision>
  </link>
  <link name="front_left"/>
  <joint name="front_left_mount" type="fixed">
    <parent link="frame"/><child link="front_left"/><origin xyz="0.12 0.12 0"/>
  </joint>
  <link name="front_right"/>
  <joint name="front_right_mount" type="fixed">
    <parent link="frame"/><child link="front_right"/><origin xyz="0.12 -0.12 0"/>
  </joint>
  <link name="rear_left"/>
  <joint name="rear_left_mount" type="fixed">
    <parent link="frame"/><child link="rear_left"/><origin xyz="-0.12 0.12 0"/>
  </joint>
  <link name="rear_right"/>
  <joint name="rear_right_mount" type="fixed">
    <parent link="frame"/><child link="rear_right"/><origin xyz="-0.12 -0.12 0"/>
  </joint>
</robot>
