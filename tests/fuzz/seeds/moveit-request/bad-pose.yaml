goal_constraints: [{position_constraints: [{link_name: hand}]}]
