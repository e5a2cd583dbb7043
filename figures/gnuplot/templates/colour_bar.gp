# To the right of the panel.
set colorbox vertical user origin screen across(left + panel_width + 0.08), up(bottom) \
    size screen across(0.1), up(panel_height) noborder
set cbtics offset -0.6, 0 scale 0
set label bar_label at screen across(left + panel_width + 0.66), up(bottom + panel_height / 2) \
    center rotate by 90 noenhanced font font_of(9 * bar_label_scale)
