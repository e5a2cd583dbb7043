# $field is a matrix, from the bottom row up; a cell that is NaN stays blank.
plot $field matrix using (x_first + $1 * x_step):(y_first + $2 * y_step):3 with image, \
     $obstacles using 1:2 with filledcurves closed fillstyle solid noborder linestyle 1, \
     $goal using 1:2 with lines linestyle 2, \
     $plan using 1:2 with lines linestyle 3, \
     $start using 1:2 with points linestyle 4 linecolor rgb "white" pointsize 0.85, \
     $start using 1:2 with points linestyle 4

unset colorbox
unset label
unset arrow
