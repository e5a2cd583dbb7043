# $points has a block a planner, with the columns: value, estimate, low, high. One that does not have
# the parameter is level, across the panel.
set errorbars 0.6
set pointintervalbox 0
set clip two
plot for [i = 1:(is_text ? 0 : |styles|)] $points index i - 1 using (level[i] ? $1 : NaN):3:4 \
         with filledcurves linecolor rgb colour(styles[i]), \
     for [i = 1:|styles|] $points index i - 1 using 1:2 with lines linestyle styles[i], \
     for [i = 1:|styles|] $points index i - 1 using (level[i] ? NaN : $1):2:3:4 with yerrorbars \
         linecolor rgb colour(styles[i]) linewidth 0.7 pointtype 7 pointsize 0.4

unset label
unset arrow
