/* Where a file that a robot's description names is, as ROS's tools find it, with or without ROS.
 * docs/reference/xacro.md has the order of the search. */
#ifndef KB_PROBLEMS_URDF_PACKAGES_H
#define KB_PROBLEMS_URDF_PACKAGES_H

#include "problems/files/files.h"

/* Appends to `path` where the file or folder `name` is, which the file at `from` names by
 * package://, model://, file://, $(find PACKAGE) or a path. KB_BAD_INPUT if it is nowhere.
 *
 * With sealed `files`, neither the disk nor the environment is looked at: the answer is the kept
 * file whose path ends most like `name`, and a tie is refused. A resolved problem that must
 * outlive a move of its files, as by `export`, should hold the path and not ask again. */
kb_status kb_package_resolve(const kb_files *files, const char *from, const char *name,
                             kb_text *path, kb_error *error);

/* The same, then kb_files_read. Only a regular file is read, never a device or a pipe. */
kb_status kb_package_read(kb_files *files, const char *from, const char *name, const kb_file **file,
                          kb_error *error);

#endif
