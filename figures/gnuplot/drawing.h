/* Figures, drawn by the program gnuplot. They come back as bytes, for the caller to save. */
#ifndef KB_FIGURES_GNUPLOT_DRAWING_H
#define KB_FIGURES_GNUPLOT_DRAWING_H

#include "core/base/text.h"

typedef enum kb_figure_format {
    KB_FIGURE_SVG,
    KB_FIGURE_PNG,
    KB_FIGURE_PDF,
    KB_FIGURE_GIF,  /* animated, for a plan */
    KB_FIGURE_TEXT, /* for a terminal */
    KB_FIGURE_COLOURED_TEXT,
    KB_FIGURE_MP4, /* of frames in PNG: figures/scenes/movie.h */
} kb_figure_format;

static inline bool kb_figure_is_text(kb_figure_format format)
{
    return format == KB_FIGURE_TEXT || format == KB_FIGURE_COLOURED_TEXT;
}

static inline bool kb_figure_moves(kb_figure_format format)
{
    return format == KB_FIGURE_GIF || format == KB_FIGURE_MP4;
}

/* As in png.gp and gif.gp. */
enum { KB_PNG_DOTS = 200, KB_GIF_DOTS = 150 };

/* The width, in inches, of the figure that fills so many of a terminal's columns. As in text.gp. */
#define KB_TEXT_INCHES(columns) (0.075 * (columns))

/* How a figure is set. Start from {0} for an SVG of its natural size. */
typedef struct kb_look {
    kb_figure_format format;
    const char *title;    /* or NULL */
    double width, height; /* of the whole, in inches; or 0 */
    size_t columns;       /* of panels; or 0 */
    bool in_pixels;       /* the size was given so, at KB_PNG_DOTS an inch */
    double zoom;          /* of a figure of views, text and all, once it is laid out; or 0 */
} kb_look;

/* A figure's bytes, and the script that drew them. Start from {0}, and free it even on failure. */
typedef struct kb_drawing {
    kb_text image, script;
} kb_drawing;

static inline void kb_drawing_free(kb_drawing *drawing)
{
    kb_text_free(&drawing->image);
    kb_text_free(&drawing->script);
}

/* The format that a file's extension picks; KB_BAD_INPUT if it picks none that the figure can have.
 */
kb_status kb_figure_format_of(const char *path, bool animates, kb_figure_format *format,
                              kb_error *error);

/* Fails now, before long work, as drawing would: KB_FAILED if gnuplot does not run. */
kb_status kb_figure_check(kb_error *error);

#endif
