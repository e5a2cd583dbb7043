-- Whether the label ?2 has an imported problem other than that of the definition ?3. A label of a
-- suite's own problem is shared, so that the runs show side by side.
SELECT EXISTS (SELECT 1 FROM experiments AS e JOIN problems AS p ON p.id = e.problem_id
               WHERE e.problem = ?2 AND p.definition != ?3
                 AND json_type(p.definition, '$.imported') IS NOT NULL)
