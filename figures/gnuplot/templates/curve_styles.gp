# Seven colours of Okabe and Ito, safe for colour-blind readers, and five dashes: 35 planners differ.
array colours[7] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
colour(style) = colours[(style - 1) % 7 + 1]
do for [style = 1:35] {
    set style line style linetype style linecolor rgb colour(style) linewidth 1.4
}
do for [style = 1:35:5] {
    set style line style dashtype solid
    set style line style + 1 dashtype (7, 3)
    set style line style + 2 dashtype (2, 2)
    set style line style + 3 dashtype (8, 2, 2, 2)
    set style line style + 4 dashtype (4, 5)
}

# A band, in the legend.
set style line 36 linecolor rgb "#D9D9D9" linewidth 7

if (!is_text) {
    set grid xtics ytics back linetype 1 linecolor rgb "#E6E6E6" linewidth 0.4
}
set style fill transparent solid 0.14 noborder
