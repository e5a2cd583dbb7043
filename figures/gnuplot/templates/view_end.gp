
unset label
unset arrow
set border (is_text ? 3 : 15)
