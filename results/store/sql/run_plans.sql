SELECT json FROM stored_plans WHERE run_id = ? ORDER BY rank
