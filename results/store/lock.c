#include "results/store/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* A holder that has just been killed takes a moment to go. */
enum { TRIES = 25, RETRY_MICROSECONDS = 20000 };

/* Beside the file itself, so that every symbolic link to it leads to one lock. NULL without memory.
 */
static char *path_of(const char *database)
{
    char *real = realpath(database, NULL), *path = NULL;
    if (asprintf(&path, "%s-lock", real ? real : database) < 0)
        path = NULL;
    free(real);
    return path;
}

static kb_holder read_holder(int file)
{
    kb_holder holder = {""};
    if (pread(file, holder.text, sizeof holder.text - 1, 0) <= 0)
        return (kb_holder){"another process"};
    holder.text[strcspn(holder.text, "\n")] = '\0';
    return holder;
}

/* On a full disk the lock holds without a name. */
static void sign(int file)
{
    char host[256] = "", since[32] = "";
    struct tm parts;
    gethostname(host, sizeof host - 1);
    strftime(since, sizeof since, "%F %T UTC", gmtime_r(&(time_t){time(NULL)}, &parts));
    if (ftruncate(file, 0) == 0 &&
        dprintf(file, "process %d on %s, since %s\n", getpid(), host, since) > 0)
        fdatasync(file); /* for other hosts to see */
}

bool kb_file_is_at(int file, const char *path)
{
    struct stat opened, named;
    return fstat(file, &opened) == 0 && stat(path, &named) == 0 && opened.st_ino == named.st_ino &&
           opened.st_dev == named.st_dev;
}

/* Sets `*file` to -1, and says who has the lock, if that is worth another try. */
static kb_status try_once(const char *path, const char *database, int *file, kb_error *error)
{
    *file = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (*file < 0)
        return kb_fail(error, errno == ENOSPC || errno == EDQUOT ? KB_FAILED : KB_BAD_INPUT,
                       "%s: cannot write there: %s", database, strerror(errno));
    const int cause = fcntl(*file, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0 ? 0 : errno;
    /* A holder that leaves removes the file, and a lock on the removed one keeps nobody out. */
    if (cause == 0 && kb_file_is_at(*file, path))
        return KB_OK;

    kb_error_set(error, "%s is in use by %s; wait for it, or write to another database", database,
                 read_holder(*file).text);
    close(*file);
    *file = -1;
    if (cause == 0 || cause == EAGAIN || cause == EACCES)
        return KB_OK;
    return kb_fail(error, KB_FAILED, "%s: its file system cannot lock files: %s", database,
                   strerror(cause));
}

kb_status kb_lock_take(kb_lock *lock, const char *database, kb_error *error)
{
    char *path = path_of(database);
    if (!path)
        return kb_fail_memory(error);
    int file = -1;
    kb_status status = try_once(path, database, &file, error);
    for (int tries = 1; status == KB_OK && file < 0 && tries < TRIES; tries++) {
        usleep(RETRY_MICROSECONDS);
        status = try_once(path, database, &file, error);
    }
    if (file < 0) {
        free(path);
        return status == KB_OK ? KB_FAILED : status;
    }
    sign(file);
    *lock = (kb_lock){path, file};
    return KB_OK;
}

void kb_lock_release(kb_lock *lock)
{
    if (!lock->path)
        return;
    if (kb_file_is_at(lock->file, lock->path))
        unlink(lock->path);
    close(lock->file);
    free(lock->path);
    *lock = (kb_lock){0};
}

kb_status kb_lock_renew(kb_lock *lock, const char *database, kb_error *error)
{
    if (lock->path && kb_file_is_at(lock->file, lock->path))
        return KB_OK;
    kb_lock_release(lock);
    return kb_lock_take(lock, database, error);
}

bool kb_lock_is_held(const char *database, kb_holder *holder)
{
    char *path = path_of(database);
    const int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    free(path);
    if (file < 0)
        return false;
    struct flock found = {.l_type = F_RDLCK};
    const bool held = fcntl(file, F_GETLK, &found) == 0 && found.l_type != F_UNLCK;
    *holder = read_holder(file);
    close(file);
    return held;
}
