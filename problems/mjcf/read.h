/* Reads an MJCF file, and those that it includes or has as assets, by having MuJoCo compile it. */
#ifndef KB_PROBLEMS_MJCF_READ_H
#define KB_PROBLEMS_MJCF_READ_H

#include "models/mjcf/mjcf.h"
#include "problems/files/files.h"

/* A file that the model names: relative to the model's folder, and where it was read. */
typedef struct kb_mjcf_part {
    const char *name, *path;
} kb_mjcf_part;

typedef struct kb_mjcf_parts {
    const kb_mjcf_part *list;
    size_t count;
} kb_mjcf_parts;

typedef struct kb_loaded_mjcf {
    const kb_mjcf *mjcf;
    kb_mjcf_parts parts; /* all but the model's own file */
    uint64_t hash;       /* of the files' bytes */
} kb_loaded_mjcf;

/* `moved`, which may be NULL, lists parts that are not beside the model. The result is shared by
 * all that read it through `files`: release it with kb_release_shared. KB_FAILED without MuJoCo. */
kb_status kb_mjcf_read(kb_files *files, const char *path, const kb_mjcf_parts *moved,
                       kb_loaded_mjcf **loaded, kb_error *error);

#endif
