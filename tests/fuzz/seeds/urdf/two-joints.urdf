<?xml version="1.0"?>
<robot name="r">
  <link name="a"/>
  <link name="b">
    <inertial><origin xyz="0 0 .5"/><mass value="1"/><inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision><origin rpy="0 1.57 0"/><geometry><cylinder radius="0.1" length="1"/></geometry></collision>
  </link>
  <link name="c"><collision><geometry><box size="1 1 1"/></geometry></collision></link>
  <joint name="j" type="revolute"><parent link="a"/><child link="b"/><axis xyz="0 1 0"/>
    <limit lower="-1" upper="1" effort="1" velocity="1"/><dynamics damping="0.1"/></joint>
  <joint name="k" type="fixed"><parent link="b"/><child link="c"/><origin xyz="0 0 1"/></joint>
</robot>
