# A panel's names all have the size at which the longest fits.
names[row] = row_name
name_scale = row == |names| || row_name_scale < name_scale ? row_name_scale : name_scale
