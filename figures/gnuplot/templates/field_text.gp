# $field is a matrix, from the bottom row up. A character's weight stands for a colour.
shades = ".,-~:;=*#@"
level(value) = is_log ? log(value / least) / log(most / least) : (value - least) / (most - least)
shade(level) = level < 0 ? 1 : level >= 1 ? 10 : int(1 + 10 * level)
set label sprintf("%s: %.3g %s %.3g", bar_label, least, shades, most) at graph 0.5, 0 \
    offset 0, -3 center noenhanced
plot for [i = 1:10] $field matrix \
         using (x_first + $1 * x_step):(shade(level($3 == $3 ? $3 : least)) == i && $3 == $3 ? \
                                        y_first + $2 * y_step : NaN) \
         with points pointtype shades[i:i] linetype -1, \
     $obstacles using 1:2 with lines linetype -1, \
     $goal using 1:2 with points pointtype "G", \
     $start using 1:2 with points pointtype "S"

unset label
