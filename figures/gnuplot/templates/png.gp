# 200 dots an inch, or fewer for a huge page.
longer_side = page_width > page_height ? page_width : page_height
dots = zoom * longer_side > 40 ? 8000 / longer_side : 200 * zoom
set terminal pngcairo size dots * page_width, dots * page_height enhanced font "sans-serif,9" \
    fontscale dots / 96 linewidth dots / 72 dashlength 2 pointscale dots / 96 \
    background "white"
