# A terminal's characters, each as so many inches of the page.
cell_width = 0.075
cell_height = 0.165
text_columns = int(page_width / cell_width + 0.5)
text_rows = int(page_height / cell_height + 0.5) + 2
pen_of(style) = "*#$%@&="[(style - 1) % 7 + 1:(style - 1) % 7 + 1]
colouring = in_colour ? "ansi256" : "mono"
set terminal dumb size text_columns, text_rows nofeed noenhanced @colouring
