/* Writing a file that the user asked for. */
#ifndef KB_PROBLEMS_FILES_OUTPUT_FILE_H
#define KB_PROBLEMS_FILES_OUTPUT_FILE_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Replaces the file all at once: if this fails or is killed, the old one is intact. Its permissions
 * and symbolic links to it are kept. "-" is standard output; that, a device or a pipe is written as
 * it is. A wrong path is bad input; a full disk is KB_FAILED. */
kb_status kb_output_write(const char *path, const void *bytes, size_t size, kb_error *error);

/* Fails now, before long work, as kb_output_write would for that path. Leaves nothing behind. */
kb_status kb_output_check(const char *path, kb_error *error);

/* Makes the folder, and those above it, unless they are there. */
kb_status kb_output_folder(const char *path, kb_error *error);

/* Goes on after a short or an interrupted write. If it fails, errno says why. */
bool kb_write_all(int descriptor, const char *bytes, size_t size);

#endif
