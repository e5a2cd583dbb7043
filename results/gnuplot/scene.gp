plot $tree using 1:2 with lines linestyle 1, \
     $obstacles using 1:2 with filledcurves closed fillstyle solid noborder \
         linecolor rgb "#707070", \
     $obstacles using 1:2 with lines linecolor rgb "#707070" linewidth 0.5, \
     $robot using 1:2 with lines linestyle 3, \
     $goal using 1:2 with lines linestyle 4, \
     $plan using 1:2 with lines linestyle 5, \
     $start using 1:2 with points linestyle 6

unset label
unset arrow
