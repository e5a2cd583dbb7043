
# A second plot in the same place, so that its lines are over the robot.
unset object
unset label
unset arrow
set border 0
set xtics ("" 1e30)
set ytics ("" 1e30)
plot $via using 1:2 with lines linestyle 11, \
     $goal using 1:2 with lines linestyle 6, \
     @paths_above \
     $start using 1:2 with points linestyle 10
