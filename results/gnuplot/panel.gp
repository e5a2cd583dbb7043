# A panel's axes. Its labels are placed by hand, since each terminal spaces them differently.
left = panels_left + panel_left
top = panels_top - panel_top
bottom = top - panel_height
set lmargin at screen across(left)
set rmargin at screen across(left + panel_width)
set tmargin at screen up(top)
set bmargin at screen up(bottom)

set xrange [x_min:x_max]
set yrange [y_min:y_max]
set xtics tic_step(x_max - x_min, panel_width, 0.4) offset 0, 0.25
set ytics tic_step(y_max - y_min, panel_height, 0.25) offset 0.4, 0

middle = across(left + panel_width / 2)
set label panel_title at screen middle, up(top + 0.13) center noenhanced \
    font sprintf(",%.1f", 9 * title_scale)
set label x_label at screen middle, up(bottom - 0.33) center noenhanced
set label y_label at screen across(left - 0.5), up(bottom + panel_height / 2) center \
    rotate by 90 noenhanced
