# What all figures share. People's text is always shown noenhanced.
set encoding utf8
set multiplot
unset key
set border 15 front linewidth 0.6 linecolor rgb "#404040"
set tics out nomirror scale 0.5, 0.25 font ",8" textcolor rgb "black"
set xtics offset 0, 0.25
set ytics offset 0.4, 0

# From inches to the page's own coordinates.
across(inches) = inches / page_width
up(inches) = inches / page_height

font_of(points) = sprintf(",%.1f", points)

set label heading at screen 0.5, up(panels_top + 0.08) center font font_of(10 * heading_scale) \
    noenhanced
