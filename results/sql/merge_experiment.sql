UPDATE experiments SET launch_id = :launch_id
WHERE id = :id AND (SELECT started FROM launches WHERE id = :launch_id)
                 > (SELECT started FROM launches WHERE id = experiments.launch_id)
