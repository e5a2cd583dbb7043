# Each terminal is scaled so that font sizes and line widths are in points.
set terminal svg size 96 * page_width, 96 * page_height dynamic enhanced font "sans-serif,9" \
    fontscale 96 / 72.0 linewidth 96 / 72.0 background "white"
