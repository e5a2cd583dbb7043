# The tree, obstacles (in the legend), the tracks of those that move and they themselves, the robot,
# the goal, alternate routes, the plan where it is hidden and where it is not, the start, and
# the regions of `via`.
set style line 1 linecolor rgb "#9CC7E4" linewidth 0.35
set style line 2 linecolor rgb "#707070" linewidth 7
set style line 3 linecolor rgb "#7B4F8C" linewidth 0.6 dashtype (3, 3)
set style line 4 linecolor rgb "#B58AC4" linewidth 7
set style line 5 linecolor rgb "#202020" linewidth 0.55
set style line 6 linecolor rgb "#009E73" linewidth 1.5
set style line 7 linecolor rgb "#0050A0" linewidth 1.1
set style line 8 linecolor rgb "#D55E00" linewidth 0.8 dashtype (2, 2)
set style line 9 linecolor rgb "#D55E00" linewidth 1.6
set style line 10 linecolor rgb "#000000" pointtype 7 pointsize 0.6
set style line 11 linecolor rgb "#009E73" linewidth 1.2 dashtype (2, 1.5)

# Several planners' plans have the styles from 21 on. A legend's note has no line.
letter(i) = "abcdefghijklmnopqrstuvwxyz"[i:i]
do for [i = 1:overlay_count] {
    set style line 20 + i linecolor rgb overlay_colours[i] linewidth 1.6 dashtype overlay_dashes[i]
}
set style line 20 linecolor rgb "white"

# Draw the part of a line that crosses the panel, even if both its ends are outside.
set clip two
set format "%g"
