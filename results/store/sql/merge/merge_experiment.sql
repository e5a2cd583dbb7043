-- Of two launches that declared it, the later counts, unless it lacked a correction that the other
-- had: its runs are then set aside.
UPDATE experiments
SET launch_id = iif((:correction, (SELECT started FROM brief_launches WHERE id = :launch_id))
                    > (correction, (SELECT started FROM brief_launches WHERE id = experiments.launch_id)),
                    :launch_id, launch_id),
    correction = max(correction, :correction)
WHERE id = :id
