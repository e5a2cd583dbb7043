set label mark at first mark_x, mark_y center front font ",8" noenhanced
