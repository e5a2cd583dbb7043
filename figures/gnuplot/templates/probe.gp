# Answers on standard output, to show that gnuplot runs.
set print "-"
print GPVAL_VERSION
