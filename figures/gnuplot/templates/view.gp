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

# Solid, pale or see-through.
obstacle_fill = word("#707070 #BDBDBD #707070", obstacle_look + 1)
obstacle_border = word("#707070 #BDBDBD #808080", obstacle_look + 1)
opacity = obstacle_look == 2 ? "transparent solid 0.28" : "solid"

paths = "$robot with lines ls 5, $alternates with lines ls 7, $hidden with lines ls 8, " . \
    "$plan with lines ls 9, "
do for [i = 1:overlays] {
    paths = paths . sprintf("$hidden_%s with lines ls %d lw 0.8 dt (2, 2), ", letter(i), 20 + i)
    paths = paths . sprintf("$overlay_%s with lines ls %d, ", letter(i), 20 + i)
}
paths_below = patches_on_top ? paths : ""
paths_above = patches_on_top ? "" : paths

plot @backdrop \
     $frame using 1:2 with lines linecolor rgb "#404040" linewidth 0.6, \
     $tree using 1:2 with lines linestyle 1 linecolor rgb tree_colour, \
     $obstacles using 1:2 with filledcurves closed fillstyle @opacity noborder \
         linecolor rgb obstacle_fill, \
     $obstacles using 1:2 with lines linecolor rgb obstacle_border linewidth 0.5, \
     $tracks using 1:2 with lines linestyle 3, \
     $moving using 1:2 with filledcurves closed fillstyle solid noborder \
         linecolor rgb "#B58AC4", \
     @paths_below \
     $moving using 1:2 with lines linecolor rgb "#7B4F8C" linewidth 0.5
