<?xml version="1.0"?>
<!-- A small ball on two slides: a point that moves in a square of 10 m. -->
<robot name="gantry">
  <link name="base"/>

  <joint name="x" type="prismatic">
    <parent link="base"/><child link="bridge"/><axis xyz="1 0 0"/>
    <limit lower="0" upper="10" velocity="1" effort="100"/>
  </joint>
  <link name="bridge"/>

  <joint name="y" type="prismatic">
    <parent link="bridge"/><child link="ball"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="10" velocity="1" effort="100"/>
  </joint>
  <link name="ball">
    <collision><geometry><sphere radius="0.05"/></geometry></collision>
  </link>
</robot>
