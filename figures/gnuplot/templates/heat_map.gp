# $cells has the columns: x, y, value, the value as text, and whether its colour is dark.
plot for [once = 1:!is_text] $cells using 1:2:(0.5):(0.5):3 with boxxyerror \
         fillstyle solid noborder linecolor palette, \
     $cells using 1:2:4:($5 > 0 && !is_text ? 0xFFFFFF : 0) with labels font font_of(cell_points) \
         textcolor rgb variable noenhanced

unset colorbox
unset label
unset arrow
