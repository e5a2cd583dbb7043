<?xml version="1.0"?>
<!-- A skid-steer rover of 119 kg on six driven wheels, with x ahead and z up. The front and middle
     wheels of each side share a bogie, and the rear wheels share one that rocks sideways. So the
     chassis rests on three pivots, and all six wheels stay on uneven ground without springs. -->
<robot name="six-wheeler">
  <link name="chassis">
    <inertial>
      <mass value="80"/>
      <inertia ixx="4.87" ixy="0" ixz="0" iyy="13.67" iyz="0" izz="17.33"/>
    </inertial>
    <collision>
      <geometry><box size="1.4 0.8 0.3"/></geometry>
    </collision>
  </link>

  <joint name="left_bogie" type="revolute">
    <parent link="chassis"/>
    <child link="left_beam"/>
    <origin xyz="0.3 0.5 -0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.6" upper="0.6" effort="0" velocity="10"/>
    <dynamics damping="5"/>
  </joint>
  <link name="left_beam">
    <inertial>
      <mass value="3"/>
      <inertia ixx="0.002" ixy="0" ixz="0" iyy="0.09" iyz="0" izz="0.09"/>
    </inertial>
    <collision>
      <geometry><box size="0.6 0.06 0.06"/></geometry>
    </collision>
  </link>

  <joint name="left_front_drive" type="continuous">
    <parent link="left_beam"/>
    <child link="left_front_wheel"/>
    <origin xyz="0.3 0.15 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit effort="60" velocity="8"/>
  </joint>
  <link name="left_front_wheel">
    <inertial>
      <mass value="5"/>
      <inertia ixx="0.085" ixy="0" ixz="0" iyy="0.156" iyz="0" izz="0.085"/>
    </inertial>
    <collision>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.25" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="left_middle_drive" type="continuous">
    <parent link="left_beam"/>
    <child link="left_middle_wheel"/>
    <origin xyz="-0.3 0.15 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit effort="60" velocity="8"/>
  </joint>
  <link name="left_middle_wheel">
    <inertial>
      <mass value="5"/>
      <inertia ixx="0.085" ixy="0" ixz="0" iyy="0.156" iyz="0" izz="0.085"/>
    </inertial>
    <collision>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.25" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="right_bogie" type="revolute">
    <parent link="chassis"/>
    <child link="right_beam"/>
    <origin xyz="0.3 -0.5 -0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.6" upper="0.6" effort="0" velocity="10"/>
    <dynamics damping="5"/>
  </joint>
  <link name="right_beam">
    <inertial>
      <mass value="3"/>
      <inertia ixx="0.002" ixy="0" ixz="0" iyy="0.09" iyz="0" izz="0.09"/>
    </inertial>
    <collision>
      <geometry><box size="0.6 0.06 0.06"/></geometry>
    </collision>
  </link>

  <joint name="right_front_drive" type="continuous">
    <parent link="right_beam"/>
    <child link="right_front_wheel"/>
    <origin xyz="0.3 -0.15 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit effort="60" velocity="8"/>
  </joint>
  <link name="right_front_wheel">
    <inertial>
      <mass value="5"/>
      <inertia ixx="0.085" ixy="0" ixz="0" iyy="0.156" iyz="0" izz="0.085"/>
    </inertial>
    <collision>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.25" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="right_middle_drive" type="continuous">
    <parent link="right_beam"/>
    <child link="right_middle_wheel"/>
    <origin xyz="-0.3 -0.15 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit effort="60" velocity="8"/>
  </joint>
  <link name="right_middle_wheel">
    <inertial>
      <mass value="5"/>
      <inertia ixx="0.085" ixy="0" ixz="0" iyy="0.156" iyz="0" izz="0.085"/>
    </inertial>
    <collision>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.25" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="rear_bogie" type="revolute">
    <parent link="chassis"/>
    <child link="rear_beam"/>
    <origin xyz="-0.6 0 -0.2"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.6" upper="0.6" effort="0" velocity="10"/>
    <dynamics damping="5"/>
  </joint>
  <link name="rear_beam">
    <inertial>
      <mass value="3"/>
      <inertia ixx="0.3" ixy="0" ixz="0" iyy="0.002" iyz="0" izz="0.3"/>
    </inertial>
    <collision>
      <geometry><box size="0.06 1.1 0.06"/></geometry>
    </collision>
  </link>

  <joint name="left_rear_drive" type="continuous">
    <parent link="rear_beam"/>
    <child link="left_rear_wheel"/>
    <origin xyz="0 0.65 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit effort="60" velocity="8"/>
  </joint>
  <link name="left_rear_wheel">
    <inertial>
      <mass value="5"/>
      <inertia ixx="0.085" ixy="0" ixz="0" iyy="0.156" iyz="0" izz="0.085"/>
    </inertial>
    <collision>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.25" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="right_rear_drive" type="continuous">
    <parent link="rear_beam"/>
    <child link="right_rear_wheel"/>
    <origin xyz="0 -0.65 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit effort="60" velocity="8"/>
  </joint>
  <link name="right_rear_wheel">
    <inertial>
      <mass value="5"/>
      <inertia ixx="0.085" ixy="0" ixz="0" iyy="0.156" iyz="0" izz="0.085"/>
    </inertial>
    <collision>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.25" length="0.14"/></geometry>
    </collision>
  </link>
</robot>
