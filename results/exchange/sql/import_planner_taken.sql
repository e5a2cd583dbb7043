-- Whether, on the problem ?1, the label ?2 has experiments, and ?3 is not one of them.
SELECT coalesce(min(experiment != ?3), 0) FROM experiments WHERE problem = ?1 AND planner = ?2
