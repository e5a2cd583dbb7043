set terminal pdfcairo size page_width in, page_height in enhanced font "sans-serif,9" \
    fontscale 0.75 linewidth 1
