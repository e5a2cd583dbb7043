SELECT id FROM experiments WHERE experiment = ? AND problem = ? AND planner = ?
