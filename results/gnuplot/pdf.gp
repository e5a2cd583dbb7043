set terminal pdfcairo size page_width in, page_height in enhanced font "sans-serif,9" \
    fontscale 0.75 linewidth 2 dashlength 1.3
