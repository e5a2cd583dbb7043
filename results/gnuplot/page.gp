# What all figures share. People's text is always shown noenhanced.
set encoding utf8
set multiplot
unset key
set border 15 front linewidth 0.6 linecolor rgb "#404040"
set tics out nomirror scale 0.5, 0.25 font ",8" textcolor rgb "black"

# From inches to the page's own coordinates.
across(inches) = inches / page_width
up(inches) = inches / page_height

# A round step that puts tics about that far apart.
round_up(step, decade) = decade * (step > 5 * decade ? 10 : step > 2 * decade ? 5 : 2)
round_step(step) = round_up(step, 10.0 ** floor(log10(step)))
tic_step(span, inches, apart) = round_step(span * apart / inches)

set label heading at screen 0.5, up(panels_top + 0.06) center font ",10" noenhanced
