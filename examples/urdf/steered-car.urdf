<?xml version="1.0"?>
<!-- A small car. The right steering joint mimics the left. Each link has a mass and a shape, and
     steered-car.yaml takes its inertia from those. -->
<robot name="steered-car">
  <link name="chassis">
    <inertial><origin xyz="0.2 0 0.03"/><mass value="4"/></inertial>
    <collision><origin xyz="0.2 0 0.03"/><geometry><box size="0.55 0.18 0.08"/></geometry></collision>
  </link>

  <link name="left_knuckle">
    <inertial><mass value="0.1"/></inertial>
    <collision><geometry><sphere radius="0.015"/></geometry></collision>
  </link>
  <joint name="left_steering" type="revolute">
    <parent link="chassis"/><child link="left_knuckle"/>
    <origin xyz="0.4 0.14 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.5" upper="0.5" effort="5" velocity="3"/>
  </joint>
  <link name="left_front_wheel">
    <inertial><mass value="0.3"/></inertial>
    <collision><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.06" length="0.04"/></geometry></collision>
  </link>
  <joint name="left_front_axle" type="continuous">
    <parent link="left_knuckle"/><child link="left_front_wheel"/>
    <origin xyz="0 0 0"/><axis xyz="0 1 0"/><limit effort="0.4" velocity="60"/>
  </joint>
  <link name="left_rear_wheel">
    <inertial><mass value="0.3"/></inertial>
    <collision><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.06" length="0.04"/></geometry></collision>
  </link>
  <joint name="left_rear_axle" type="continuous">
    <parent link="chassis"/><child link="left_rear_wheel"/>
    <origin xyz="0 0.14 0"/><axis xyz="0 1 0"/><limit effort="0.4" velocity="60"/>
  </joint>

  <link name="right_knuckle">
    <inertial><mass value="0.1"/></inertial>
    <collision><geometry><sphere radius="0.015"/></geometry></collision>
  </link>
  <joint name="right_steering" type="revolute">
    <parent link="chassis"/><child link="right_knuckle"/>
    <origin xyz="0.4 -0.14 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.5" upper="0.5" effort="5" velocity="3"/>
    <mimic joint="left_steering"/>
  </joint>
  <link name="right_front_wheel">
    <inertial><mass value="0.3"/></inertial>
    <collision><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.06" length="0.04"/></geometry></collision>
  </link>
  <joint name="right_front_axle" type="continuous">
    <parent link="right_knuckle"/><child link="right_front_wheel"/>
    <origin xyz="0 0 0"/><axis xyz="0 1 0"/><limit effort="0.4" velocity="60"/>
  </joint>
  <link name="right_rear_wheel">
    <inertial><mass value="0.3"/></inertial>
    <collision><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.06" length="0.04"/></geometry></collision>
  </link>
  <joint name="right_rear_axle" type="continuous">
    <parent link="chassis"/><child link="right_rear_wheel"/>
    <origin xyz="0 -0.14 0"/><axis xyz="0 1 0"/><limit effort="0.4" velocity="60"/>
  </joint>
</robot>
