set terminal pdfcairo size zoom * page_width in, zoom * page_height in enhanced \
    font "sans-serif,9" fontscale 0.75 * zoom linewidth 2 * zoom dashlength 1.3
