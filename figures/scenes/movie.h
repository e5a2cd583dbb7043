/* A figure of views in motion. gnuplot draws each frame, and makes a GIF by itself unless that is
 * shaded. ffmpeg makes such a GIF, with a palette that suits it, and any MP4. */
#ifndef KB_FIGURES_SCENES_MOVIE_H
#define KB_FIGURES_SCENES_MOVIE_H

#include "figures/scenes/view_rows.h"

typedef struct kb_movie {
    kb_look look; /* of a frame */
    kb_figure_format format;
    int frames_a_second;
    size_t frame_count;
    kb_drawing *drawing;

    /* Through ffmpeg. */
    bool encoded;
    size_t pixels[2]; /* the height may be 0, for that of the frames */
    size_t pending;   /* frames in the drawing's script */
    kb_text frames;   /* those before them, as PNG files */
} kb_movie;

/* Lays a size in pixels out as a slide, so that its text keeps its share of the picture. */
kb_look kb_look_for_screen(kb_look look, double dots_an_inch);

bool kb_movie_can_shade(void);

/* Fails if it needs an ffmpeg that is not there. Free the movie even then. */
kb_status kb_movie_begin(kb_movie *movie, const kb_look *look, bool shaded, kb_drawing *drawing,
                         kb_error *error);
void kb_movie_free(kb_movie *movie);

kb_status kb_movie_add(kb_movie *movie, const kb_view_rows *rows, const char *title,
                       kb_error *error);

/* Adds the last frame and holds it for a moment. */
kb_status kb_movie_finish(kb_movie *movie, const kb_view_rows *rows, const char *title,
                          kb_error *error);

#endif
