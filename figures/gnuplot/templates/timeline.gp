# The blocks from $line_a on each have a coordinate's seconds and values. Its name is above the panel.
block(i) = '$line_' . "abcd"[i:i]
longest = 0
do for [i = 1:|names|] {
    longest = strlen(names[i]) > longest ? strlen(names[i]) : longest
}
# Names that would be under 6 points in one row take two.
points_in(slot) = (slot - 0.17) / longest > 0.07 ? 8 : 8 * (slot - 0.17) / longest / 0.07
in_row = |names| > 2 && points_in((panel_width + 0.3) / |names|) < 6 ? 2 : |names|
slot = (panel_width + 0.3) / (in_row < 3 && longest < 7 ? 2.4 : in_row)
slot_at(i) = left + panel_width / 2 + slot * ((i - 1) % in_row - in_row / 2.0)
row_at(i) = up(top + (i + in_row <= 4 && in_row < |names| ? 0.22 : 0.1))
points = points_in(slot)
do for [i = 1:(|names| > 1 ? |names| : 0)] {
    if (is_text) {
        set label pen_of(i) . " " . names[i] at graph (i - 1.0) / |names|, 1 offset 0, 2 noenhanced
    } else {
        set arrow from screen across(slot_at(i)), row_at(i) \
            to screen across(slot_at(i) + 0.13), row_at(i) nohead linecolor rgb colour(i) \
            linewidth 1.4
        set label names[i] at screen across(slot_at(i) + 0.15), row_at(i) left \
            font font_of(points) noenhanced
    }
}
if (now > 0) {
    set arrow from now, graph 0 to now, graph 1 nohead front linecolor rgb "black"
}
plot for [i = 1:|names|] block(i) using 1:2 with lines linetype i linecolor rgb colour(i) linewidth 1

unset grid
unset label
unset arrow
