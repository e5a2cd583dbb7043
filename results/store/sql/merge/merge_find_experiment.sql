SELECT id FROM experiments WHERE experiment = :experiment AND problem = :problem AND planner = :planner
