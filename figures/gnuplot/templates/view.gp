# One tic, far off the page: unsetting them would lose their style for the next panel.
if (own_frame) {
    set border 0
    set xtics ("" 1e30)
    set ytics ("" 1e30)
}

# A backdrop's bytes follow the plot: as text they would take seconds. The tree must show on it.
backdrop = ""
tree_colour = "#9CC7E4"
if (pixel_columns > 0) {
    backdrop = sprintf("'-' binary array=(%d,%d) dx=%.17g dy=%.17g origin=(%.17g,%.17g)", \
        pixel_columns, pixel_rows, pixel_width, pixel_height, pixel_x, pixel_y) . \
        " format='%uchar' with rgbimage,"
    tree_colour = "#4C8FC4"
}

plot @backdrop \
     $frame using 1:2 with lines linecolor rgb "#404040" linewidth 0.6, \
     $tree using 1:2 with lines linestyle 1 linecolor rgb tree_colour, \
     $obstacles using 1:2 with filledcurves closed fillstyle solid noborder \
         linecolor rgb "#707070", \
     $obstacles using 1:2 with lines linecolor rgb "#707070" linewidth 0.5, \
     $tracks using 1:2 with lines linestyle 3, \
     $moving using 1:2 with filledcurves closed fillstyle solid noborder \
         linecolor rgb "#B58AC4", \
     $moving using 1:2 with lines linecolor rgb "#7B4F8C" linewidth 0.5, \
     $robot using 1:2 with lines linestyle 5, \
     $via using 1:2 with lines linestyle 11, \
     $goal using 1:2 with lines linestyle 6, \
     $alternates using 1:2 with lines linestyle 7, \
     $hidden using 1:2 with lines linestyle 8, \
     $plan using 1:2 with lines linestyle 9, \
     $start using 1:2 with points linestyle 10
