<robot><xacro:macro name="m"><xacro:m/><xacro:m/></xacro:macro><xacro:m/></robot>
