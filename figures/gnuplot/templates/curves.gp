# $curves has a block a planner, with the columns: x, estimate, low, high.
plot for [i = 1:(is_text ? 0 : |styles|)] $curves index i - 1 using 1:3:4 \
         with filledcurves linecolor rgb colour(styles[i]), \
     for [i = 1:|styles|] $curves index i - 1 using 1:2 with lines linestyle styles[i]

unset label
unset arrow
