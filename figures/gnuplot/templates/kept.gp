# Edit this script, and run gnuplot on it in its folder, to draw the figure again.
load data_file

