/* A shared object, loaded from bytes in memory and never from its file. So the code that runs is
 * the code that was hashed and stored, even if the file is rebuilt or removed meanwhile. */
#ifndef KB_PROBLEMS_PLUGINS_IMAGE_H
#define KB_PROBLEMS_PLUGINS_IMAGE_H

#include "core/base/text.h"
#include "kinobench/plugin.h"

typedef struct kb_image {
    void *handle;
    int descriptor;
    char path[48]; /* by which the loader knows it */

    /* With no handle, it stands for lists that are in this process already. Each may be NULL. */
    const kb_plugin_def *robots, *planners, *parts;
} kb_image;

/* On failure there is nothing to close. */
kb_status kb_image_open(kb_image *image, const kb_text *bytes, kb_error *error);
void kb_image_close(kb_image *image);

/* What KB_PLANNERS, KB_PARTS or KB_ROBOTS exported as `symbol`, or NULL. Refuses another
 * interface's. */
kb_status kb_image_list(const kb_image *image, const char *symbol, const kb_plugin_def **list,
                        kb_error *error);

#endif
