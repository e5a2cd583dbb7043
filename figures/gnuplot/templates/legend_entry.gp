# One entry of the legend, drawn with the first panel.
if (is_text) {
    pen = entry_is_mark ? "o" : pen_of(entry_style) . pen_of(entry_style) . pen_of(entry_style)
    set label pen at screen across(entry_x + sample_width) - 4.0 / (text_columns - 1), up(entry_y) \
        left noenhanced textcolor linestyle entry_style
}
if (entry_is_mark && !is_text) {
    set label "" at screen across(entry_x + sample_width - 0.15), up(entry_y) \
        point linestyle entry_style
}
if (!entry_is_mark && !is_text) {
    set arrow from screen across(entry_x), up(entry_y) \
        to screen across(entry_x + sample_width - 0.07), up(entry_y) nohead linestyle entry_style
}
set label entry at screen across(entry_x + sample_width), up(entry_y) left noenhanced
