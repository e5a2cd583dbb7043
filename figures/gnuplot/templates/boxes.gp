# $boxes has a line a planner, from the bottom: least, quartile, median, quartile, most, style.
level(row) = row + 0.31
half = 0.17
hue(style) = int("0x" . colour(int(style))[2:])
set clip two
set for [row = 1:|names|] label names[row] at graph 0.02, first row - 0.26 left front noenhanced \
    font font_of(8 * name_scale)
if (is_text) {
    plot $boxes using 1:(level($0)):($5 - $1):(0) with vectors nohead linetype -1, \
         for [i = 0:80] $boxes using ($2 + ($4 - $2) * i / 80):(level($0)):("="):(hue($6)) \
             with labels textcolor rgb variable, \
         $boxes using 3:(level($0)):("O") with labels
} else {
    plot $boxes using 1:(level($0)):($2 - $1):(0):(hue($6)) with vectors nohead \
             linecolor rgb variable, \
         $boxes using 4:(level($0)):($5 - $4):(0):(hue($6)) with vectors nohead \
             linecolor rgb variable, \
         for [mark = 1:5] $boxes \
             using mark:(level($0) - half / (mark % 4 == 1 ? 2 : 1)):(0): \
                   (half * (mark % 4 == 1 ? 1 : 2)):(hue($6)) \
             with vectors nohead linewidth (mark == 3 ? 2.2 : 1) linecolor rgb variable, \
         for [side = -1:1:2] $boxes using 2:(level($0) + side * half):($4 - $2):(0):(hue($6)) \
             with vectors nohead linecolor rgb variable, \
         $boxes using 3:(level($0)):2:4:(level($0) - half):(level($0) + half):(hue($6)) \
             with boxxyerror fillstyle transparent solid 0.25 noborder linecolor rgb variable
}

unset label
unset arrow
