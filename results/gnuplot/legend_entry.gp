# One entry of the legend, drawn with the first panel.
if (entry_is_mark) {
    set label "" at screen across(entry_x + sample_width - 0.15), up(entry_y) \
        point linestyle entry_style
} else {
    set arrow from screen across(entry_x), up(entry_y) \
        to screen across(entry_x + sample_width - 0.07), up(entry_y) nohead linestyle entry_style
}
set label entry at screen across(entry_x + sample_width), up(entry_y) left noenhanced
