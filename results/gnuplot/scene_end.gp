
unset label
unset arrow
set border 15
