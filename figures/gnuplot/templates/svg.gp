# Each terminal is scaled so that font sizes and line widths are in points.
dots = 96 * zoom
set terminal svg size dots * page_width, dots * page_height dynamic enhanced font "sans-serif,9" \
    fontscale dots / 72 linewidth dots / 72 background "white"
