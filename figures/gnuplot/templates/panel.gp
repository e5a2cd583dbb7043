# A panel's axes. Its labels are placed by hand, since each terminal spaces them differently.
left = panels_left + panel_left
top = panels_top - panel_top
bottom = top - panel_height + (is_text ? cell_height : 0)
set lmargin at screen across(left)
set rmargin at screen across(left + panel_width)
set tmargin at screen up(top)
set bmargin at screen up(bottom)

middle = across(left + panel_width / 2)
if (is_text) {
    set label panel_title at graph 0.5, 1 offset 0, 2 center noenhanced
    set label y_label at graph 0, 1 offset 0, 1 left noenhanced
    set label x_label at graph 0.5, 0 offset 0, -2 center noenhanced
} else {
    set label panel_title at screen middle, up(top + 0.13) center noenhanced \
        font font_of(9 * panel_title_scale)
    set label x_label at screen middle, up(bottom - 0.33) center noenhanced \
        font font_of(9 * x_label_scale)
    set label y_label at screen across(left - 0.5), up(bottom + panel_height / 2) center \
        rotate by 90 noenhanced font font_of(9 * y_label_scale)
}
set label notice at graph 0.5, 0.5 center front font ",8" textcolor rgb "#606060" noenhanced
