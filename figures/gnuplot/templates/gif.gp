# Twenty frames a second, at 150 dots an inch.
dots = zoom * page_width > 10 ? 1500 / page_width : 150 * zoom
set terminal gif size dots * page_width, dots * page_height animate delay 5 loop 0 optimize \
    enhanced font "DejaVuSans,9" fontscale dots / 84 linewidth dots / 72 background "white"
