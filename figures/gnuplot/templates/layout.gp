# What all figures share. People's text is always shown noenhanced.
set encoding utf8
if (exists("figure_file") && GPVAL_OUTPUT eq "") {
    set output figure_file
}
set multiplot
unset key
set border 15 front linewidth 0.6 linecolor rgb "#404040"
set tics out nomirror scale 0.5, 0.25 font ",8" textcolor rgb "black"
set xtics offset 0, 0.25
set ytics offset 0.4, 0

# From inches to the page's own coordinates; in text, to the middle of a character.
if (is_text) {
    across(inches) = (floor(inches / cell_width) + 0.5) / (text_columns - 1)
    up(inches) = (floor(inches / cell_height) + 0.5) / (text_rows - 1)
    ten_to(power) = sprintf("1e%d", power)
    set tics scale 0, 0 offset 0, 0 textcolor default
    set border 3 linetype -1
} else {
    across(inches) = inches / page_width
    up(inches) = inches / page_height
    ten_to(power) = sprintf("10^{%d}", power)
}

font_of(points) = sprintf(",%.1f", points)

set label heading at screen 0.5, up(panels_top + (is_text ? 0.3 : 0.08)) center font font_of(10 * heading_scale) \
    noenhanced
