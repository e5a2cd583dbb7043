# gnuplot 5.4 crashes on a letter as the point type of a block with no points, so `via` has dots.
overlaid = ""
do for [i = 1:overlays] {
    overlaid = overlaid . sprintf("$overlay_%s with points pt '%x' lc rgb '%s', ", letter(i), i, \
        overlay_colours[i])
}
plot $frame using 1:2 with lines linetype -1, \
     $obstacles using 1:2 with lines linetype 2 linecolor rgb "#909090", \
     $moving using 1:2 with lines linetype 4 linecolor rgb "#B58AC4", \
     $alternates using 1:2 with lines linetype 3 linecolor rgb "#0072B2", \
     $hidden using 1:2 with lines linetype 1 linecolor rgb "#D55E00", \
     $plan using 1:2 with lines linetype 1 linecolor rgb "#D55E00", \
     @overlaid \
     $via using 1:2 with dots linecolor rgb "#009E73", \
     $goal using 1:2 with points pointtype "G" linecolor rgb "#009E73", \
     $start using 1:2 with points pointtype "S" linetype -1
