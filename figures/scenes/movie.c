#include "figures/scenes/movie.h"

#include "core/system/process.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { GIF_RATE = 20, GIF_HELD_FRAMES = 10 }; /* the first as in gif.gp */
enum { SHADED_GIF_RATE = 15, MP4_RATE = 25, LONG_SIDE = 1920, SHORT_SIDE = 1080 };
enum { SCRIPT_BYTES = 32 << 20 }; /* of frames that one run of gnuplot draws */

static const double slide_width = 7.2, slide_height = 4.05; /* in inches */

kb_look kb_look_for_screen(kb_look look, double dots_an_inch)
{
    if (!look.in_pixels)
        return look;
    const double larger = look.height > 0
                              ? sqrt(slide_width * slide_height / (look.width * look.height))
                              : slide_width / look.width;
    look.width *= larger;
    look.height *= larger;
    look.zoom = KB_PNG_DOTS / dots_an_inch / larger * (1 + 1e-9);
    return look;
}

bool kb_movie_can_shade(void)
{
    return kb_process_exists("ffmpeg");
}

kb_status kb_movie_begin(kb_movie *movie, const kb_look *look, bool shaded, kb_drawing *drawing,
                         kb_error *error)
{
    const bool is_video = look->format == KB_FIGURE_MP4;
    *movie = (kb_movie){kb_look_for_screen(*look, KB_GIF_DOTS), look->format, GIF_RATE,
                        .drawing = drawing, .encoded = is_video || shaded};
    if (!movie->encoded)
        return KB_OK;
    kb_look frame = *look;
    frame.format = KB_FIGURE_PNG;
    if (frame.width == 0) {
        frame.width = (is_video ? 1280.0 : 800.0) / KB_PNG_DOTS;
        frame.height = frame.width * 9 / 16;
        frame.in_pixels = true;
    }
    const size_t width = (size_t)round(frame.width * KB_PNG_DOTS);
    const size_t height = (size_t)round(frame.height * KB_PNG_DOTS);
    if (width > LONG_SIDE || height > LONG_SIDE || (width > SHORT_SIDE && height > SHORT_SIDE))
        return kb_fail(error, KB_BAD_INPUT,
                       "a moving picture is at most %dx%d, and an inch is %d px", LONG_SIDE,
                       SHORT_SIDE, KB_PNG_DOTS);
    if (!kb_movie_can_shade())
        return kb_fail(
            error, KB_FAILED,
            "%s needs ffmpeg, which is not on the PATH; on Debian or Ubuntu, install ffmpeg",
            is_video ? "an MP4" : "a GIF in three dimensions");
    movie->pixels[0] = width + (is_video ? width % 2 : 0);
    movie->pixels[1] = height + (is_video ? height % 2 : 0);
    movie->look = kb_look_for_screen(frame, KB_PNG_DOTS);
    movie->frames_a_second = is_video ? MP4_RATE : SHADED_GIF_RATE;
    return KB_OK;
}

void kb_movie_free(kb_movie *movie)
{
    kb_text_free(&movie->frames);
}

static kb_status draw_pending(kb_movie *movie, kb_error *error)
{
    kb_text *script = &movie->drawing->script;
    kb_gnuplot_template(script, "end.gp");
    const kb_status status = kb_gnuplot_run(script, &movie->frames, error);
    kb_text_free(script);
    movie->pending = 0;
    return status;
}

kb_status kb_movie_add(kb_movie *movie, const kb_view_rows *rows, const char *title,
                       kb_error *error)
{
    kb_text *script = &movie->drawing->script;
    if (movie->encoded && script->size > SCRIPT_BYTES)
        KB_TRY(draw_pending(movie, error));
    movie->look.title = title;
    kb_view_rows_write(script, rows, &movie->look, movie->pending++);
    movie->frame_count++;
    return script->failed ? kb_fail_memory(error) : KB_OK;
}

/* The frames are padded to the size that was asked for, which their layout may miss a little. */
static void write_filters(const kb_movie *movie, char *filters, size_t size)
{
    const size_t width = movie->pixels[0], height = movie->pixels[1];
    const int length =
        height > 0
            ? snprintf(filters, size,
                       "scale='min(iw,%zu)':'min(ih,%zu)':force_original_aspect_ratio=decrease,"
                       "pad=%zu:%zu:-1:-1:white,",
                       width, height, width, height)
            : snprintf(filters, size, "scale=%zu:-2,", width);
    snprintf(filters + length, size - (size_t)length,
             "setsar=1,tpad=stop_mode=clone:stop_duration=1,%s",
             movie->format == KB_FIGURE_MP4
                 ? "format=yuv420p"
                 : "split[a][b];[a]palettegen=128[p];[b][p]paletteuse=dither=none");
}

static kb_status encode(kb_movie *movie, kb_error *error)
{
    char rate[16], filters[384];
    snprintf(rate, sizeof rate, "%d", movie->frames_a_second);
    write_filters(movie, filters, sizeof filters);
    const bool is_video = movie->format == KB_FIGURE_MP4;
    const char *const arguments[] = {"ffmpeg",
                                     "-loglevel",
                                     "error",
                                     "-f",
                                     "image2pipe",
                                     "-vcodec",
                                     "png",
                                     "-framerate",
                                     rate,
                                     "-i",
                                     "-",
                                     "-vf",
                                     filters,
                                     is_video ? "-movflags" : "-loop",
                                     is_video ? "+faststart" : "0",
                                     "-f",
                                     is_video ? "mp4" : "gif",
                                     "-y",
                                     "file:/dev/stdout",
                                     NULL};
    kb_process process = {0};
    const int cause = kb_process_run(arguments, &movie->frames, &process);
    const char *message = kb_text_string(&process.messages);
    kb_status status = KB_OK;
    if (cause != 0)
        status = kb_fail(error, KB_FAILED, "cannot run ffmpeg: %s", strerror(cause));
    else if (process.ending != 0 || process.output.size == 0)
        status = kb_fail(error, KB_FAILED, "ffmpeg failed: %.*s",
                         *message ? (int)strcspn(message, "\n") : 99,
                         *message ? message : "it wrote nothing");
    movie->drawing->image = process.output;
    kb_text_free(&process.messages);
    return status;
}

kb_status kb_movie_finish(kb_movie *movie, const kb_view_rows *rows, const char *title,
                          kb_error *error)
{
    for (int i = 0; i < (movie->encoded ? 1 : GIF_HELD_FRAMES); i++)
        KB_TRY(kb_movie_add(movie, rows, title, error));
    if (!movie->encoded)
        return kb_layout_finish(movie->drawing, error);
    KB_TRY(draw_pending(movie, error));
    return encode(movie, error);
}
