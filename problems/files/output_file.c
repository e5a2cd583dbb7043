#include "problems/files/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The static functions here give 0 or an errno. */

typedef struct destination {
    enum { BY_RENAME, IN_PLACE, STANDARD_OUTPUT } way;
    char path[PATH_MAX]; /* with links resolved, if by rename */
    mode_t mode;
} destination;

static bool is_standard_output(const struct stat *file)
{
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file->st_dev &&
           output.st_ino == file->st_ino;
}

static bool names_a_descriptor(const char *path)
{
    return strcmp(path, "/dev/stderr") == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
           strncmp(path, "/proc/", 6) == 0;
}

static int locate(const char *path, destination *to)
{
    const mode_t mask = umask(0);
    umask(mask);
    *to = (destination){.way = STANDARD_OUTPUT, .mode = 0666 & ~mask};
    if (strcmp(path, "-") == 0)
        return 0;
    if (snprintf(to->path, sizeof to->path, "%s", path) >= (int)sizeof to->path)
        return ENAMETOOLONG;

    struct stat file;
    if (stat(path, &file) != 0) {
        if (errno != ENOENT || !*path)
            return errno;
        to->way = lstat(path, &file) == 0 ? IN_PLACE : BY_RENAME; /* a link to a file to come */
        return 0;
    }
    if (is_standard_output(&file))
        return 0;
    if (S_ISDIR(file.st_mode))
        return EISDIR;
    if (access(path, W_OK) != 0)
        return errno;
    to->way = S_ISREG(file.st_mode) && !names_a_descriptor(path) ? BY_RENAME : IN_PLACE;
    to->mode = file.st_mode & 0777;
    return to->way == IN_PLACE || realpath(path, to->path) ? 0 : errno;
}

/* In the same folder, because a rename cannot leave its file system. */
static int create_draft(const destination *to, char draft[PATH_MAX], int *descriptor)
{
    const char *slash = strrchr(to->path, '/');
    const int folder = slash ? (int)(slash + 1 - to->path) : 0;
    if (snprintf(draft, PATH_MAX, "%.*s.kinobench-XXXXXX", folder, to->path) >= PATH_MAX)
        return ENAMETOOLONG;
    *descriptor = mkostemp(draft, O_CLOEXEC);
    return *descriptor < 0 ? errno : 0;
}

bool kb_write_all(int descriptor, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(descriptor, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static int write_and_close(int descriptor, const char *bytes, size_t size)
{
    int cause = kb_write_all(descriptor, bytes, size) ? 0 : errno;
    if (!cause && fsync(descriptor) != 0 && errno != EINVAL) /* pipes and devices have no fsync */
        cause = errno;
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static int replace(const destination *to, const void *bytes, size_t size)
{
    char draft[PATH_MAX];
    int descriptor = -1, cause = create_draft(to, draft, &descriptor);
    if (cause)
        return cause;
    (void)fchmod(descriptor, to->mode); /* not every file system has permissions */
    cause = write_and_close(descriptor, bytes, size);
    if (!cause && rename(draft, to->path) != 0)
        cause = errno;
    if (cause)
        unlink(draft);
    return cause;
}

static int deliver(const destination *to, const void *bytes, size_t size)
{
    if (to->way == BY_RENAME)
        return replace(to, bytes, size);
    if (to->way == STANDARD_OUTPUT)
        return fwrite(bytes, 1, size, stdout) == size ? 0 : errno;
    const int descriptor = open(to->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    return descriptor < 0 ? errno : write_and_close(descriptor, bytes, size);
}

static kb_status conclude(const char *path, int cause, kb_error *error)
{
    if (!cause)
        return KB_OK;
    const bool wrong_path = cause == ENOENT || cause == ENOTDIR || cause == EISDIR ||
                            cause == EACCES || cause == ENAMETOOLONG || cause == ELOOP;
    return kb_fail(error, wrong_path ? KB_BAD_INPUT : KB_FAILED, "cannot write \"%s\": %s", path,
                   cause == ENOENT && *path ? "its folder does not exist" : strerror(cause));
}

kb_status kb_output_write(const char *path, const void *bytes, size_t size, kb_error *error)
{
    destination to;
    const int cause = locate(path, &to);
    return conclude(path, cause ? cause : deliver(&to, bytes, size), error);
}

kb_status kb_output_check(const char *path, kb_error *error)
{
    destination to;
    int cause = locate(path, &to);
    if (!cause && to.way == BY_RENAME) {
        char draft[PATH_MAX];
        int descriptor = -1;
        cause = create_draft(&to, draft, &descriptor);
        if (!cause) {
            close(descriptor);
            unlink(draft);
        }
    }
    return conclude(path, cause, error);
}

static int make_folder(char *path)
{
    struct stat file;
    if (stat(path, &file) == 0)
        return S_ISDIR(file.st_mode) ? 0 : ENOTDIR;
    char *slash = strrchr(path, '/');
    if (slash && slash > path) {
        *slash = '\0';
        const int cause = make_folder(path);
        *slash = '/';
        if (cause)
            return cause;
    }
    return mkdir(path, 0777) == 0 || errno == EEXIST ? 0 : errno;
}

kb_status kb_output_folder(const char *path, kb_error *error)
{
    char copy[PATH_MAX];
    const bool fits = snprintf(copy, sizeof copy, "%s", path) < (int)sizeof copy;
    return conclude(path, fits ? make_folder(copy) : ENAMETOOLONG, error);
}
