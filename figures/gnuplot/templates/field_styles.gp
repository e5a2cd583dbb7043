# Viridis, which is safe for colour-blind readers and in grey, and what is drawn over it.
set palette defined (0 "#440154", 1 "#46327E", 2 "#365C8D", 3 "#277F8E", 4 "#1FA187", \
                     5 "#4AC16D", 6 "#A0DA39", 7 "#FDE725")
set style line 1 linecolor rgb "#A8A8A8" linewidth 7
set style line 2 linecolor rgb "#E4002B" linewidth 1.5
set style line 3 linecolor rgb "#FF8C1A" linewidth 1.3
set style line 4 linecolor rgb "#E4002B" pointtype 7 pointsize 0.6
set clip two
unset colorbox
