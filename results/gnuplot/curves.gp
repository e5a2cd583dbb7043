# $curves has a block a planner, with the columns: seconds, estimate, low, high.
set logscale x
factor = x_max / x_min > 1e8 ? 100 : 10
set xtics factor format "10^{%T}" offset 0, 0.1
set mxtics default
set format y (notice eq "" ? "%g" : "")
set label notice at graph 0.5, 0.5 center front font ",8" textcolor rgb "#606060" noenhanced

plot for [i = 1:|styles|] $curves index i - 1 using 1:3:4 \
         with filledcurves linecolor rgb colour(styles[i]), \
     for [i = 1:|styles|] $curves index i - 1 using 1:2 with lines linestyle styles[i]

unset logscale x
unset label
unset arrow
