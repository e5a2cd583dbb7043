-- A launch on a node is that of the experiment, with the node's build.
SELECT node.id
FROM experiments AS e
JOIN brief_launches AS l ON l.id = e.launch_id
JOIN brief_launches AS node ON node.build = ?2 AND node.started = l.started AND node.suite IS l.suite
WHERE e.id = ?1
