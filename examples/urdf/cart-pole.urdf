<?xml version="1.0"?>
<!-- A cart of 1 kg on a rail along x, with a uniform pole of 0.2 kg and 1 m that swings freely.
     At hinge = 0 the pole is upright; a positive angle leans it towards +x. -->
<robot name="cart-pole">
  <link name="rail"/>

  <joint name="slider" type="prismatic">
    <parent link="rail"/>
    <child link="cart"/>
    <axis xyz="1 0 0"/>
    <limit lower="-2.4" upper="2.4" effort="10" velocity="5"/>
  </joint>
  <link name="cart">
    <inertial>
      <mass value="1"/>
      <inertia ixx="0.0017" ixy="0" ixz="0" iyy="0.0083" iyz="0" izz="0.0083"/>
    </inertial>
    <collision>
      <geometry><box size="0.3 0.1 0.1"/></geometry>
    </collision>
  </link>

  <joint name="hinge" type="continuous">
    <parent link="cart"/>
    <child link="pole"/>
    <axis xyz="0 1 0"/>
    <limit effort="0" velocity="12"/>
    <dynamics damping="0.005"/>
  </joint>
  <link name="pole">
    <inertial>
      <origin xyz="0 0 0.5"/>
      <mass value="0.2"/>
      <inertia ixx="0.0167" ixy="0" ixz="0" iyy="0.0167" iyz="0" izz="0.00009"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.5"/>
      <geometry><cylinder radius="0.03" length="1"/></geometry>
    </collision>
  </link>
</robot>
