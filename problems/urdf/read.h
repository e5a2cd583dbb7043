/* Reading a URDF file. docs/reference/urdf.md has what is taken, and the limits. */
#ifndef KB_PROBLEMS_URDF_READ_H
#define KB_PROBLEMS_URDF_READ_H

#include "models/articulated/urdf.h"
#include "problems/files/files.h"
#include "problems/files/scalars.h"

/* Fills a zeroed `urdf`, which is too large for the stack. Messages name `path` and the line. */
kb_status kb_urdf_parse(const char *path, const void *bytes, size_t size, kb_urdf *urdf,
                        kb_error *error);

/* The same for a file that `files` has, under the name `path`. Its description is shared as below.
 */
kb_status kb_urdf_share(kb_files *files, const kb_file *file, const char *path, kb_urdf **urdf,
                        kb_error *error);

/* The same through `files`, which keeps the bytes for the database. Problems that name one file
 * share one description: give it to kb_release_shared, and do not change it. */
kb_status kb_urdf_read(kb_files *files, const char *path, kb_urdf **urdf, kb_error *error);

/* The index of the link that a problem names, or of the link that the joint named moves. The exact
 * spelling comes first, then another letter case if only one name matches so. */
kb_status kb_urdf_parse_link(const kb_urdf *urdf, const char *name, size_t *link, kb_error *error);
kb_status kb_urdf_parse_joint(const kb_urdf *urdf, const char *name, size_t *link, kb_error *error);

#endif
