<robot><xacro:include filename="input.yaml" ns="a" optional="true"/></robot>
