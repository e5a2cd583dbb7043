#include "results/store/rescue.h"

#include "core/base/array.h"
#include "core/system/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The log goes by the database's name, so a file that is renamed or copied has only what was moved
 * out of the log. A move costs two syncs, which short runs share. */
static const double checkpoint_seconds = 0.1;

enum { SCHEMA_COOKIE_AT = 40 }; /* in the header */

enum { DATABASE, LOG, LOG_INDEX, FILE_COUNT };
static const char *const suffixes[FILE_COUNT] = {"", "-wal", "-shm"};

typedef struct kb_rescue {
    /* Opened with O_PATH, so closing them drops none of SQLite's locks; -1 where there is none. */
    int files[FILE_COUNT];
    off_t size;      /* of the database, when last seen whole */
    uint32_t cookie; /* at the start, or when it last shrank */
    bool has_new_commits;
    double last_checkpoint;

    bool lost; /* for good, with this report */
    kb_error report;
} kb_rescue;

typedef struct path {
    char text[PATH_MAX + 32];
} path;

static path path_of(const kb_store *store, int file)
{
    path p;
    snprintf(p.text, sizeof p.text, "%s%s", sqlite3_db_filename(store->db, "main"), suffixes[file]);
    return p;
}

/* False if the file has no name any more. */
static bool find_name(int file, path *name)
{
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    const ssize_t size = readlink(link, name->text, PATH_MAX);
    name->text[size > 0 ? size : 0] = '\0';
    return kb_file_is_at(file, name->text);
}

kb_status kb_rescue_begin(kb_store *store, kb_error *error)
{
    KB_TRY(kb_sql_run(store, "format.sql", NULL, 0, NULL, error)); /* a read makes the log */
    kb_rescue *rescue = store->rescue = calloc(1, sizeof *rescue);
    if (!rescue)
        return kb_fail_memory(error);
    sqlite3_wal_autocheckpoint(store->db, 0); /* ours first make sure of the file */
    kb_status status = KB_OK;
    for (int i = 0; i < FILE_COUNT; i++) {
        const bool exists = i == DATABASE || store->logging;
        rescue->files[i] = exists ? open(path_of(store, i).text, O_PATH | O_CLOEXEC) : -1;
        if (exists && rescue->files[i] < 0)
            status =
                kb_fail(error, KB_FAILED, "%s%s: %s", store->path, suffixes[i], strerror(errno));
    }
    if (status != KB_OK) {
        kb_rescue_free(rescue);
        store->rescue = NULL;
    }
    return status;
}

void kb_rescue_free(kb_rescue *rescue)
{
    for (int i = 0; rescue && i < FILE_COUNT; i++) {
        if (rescue->files[i] >= 0)
            close(rescue->files[i]);
    }
    free(rescue);
}

/* As by `cp` or `>`, which keep the file and change its bytes. Ours says that it has a log, which
 * no database that was closed does, and it shrinks only if someone vacuums it, which raises the
 * schema cookie. */
static bool is_overwritten(kb_store *store)
{
    unsigned char header[KB_HEADER_SIZE];
    struct stat file;
    if (!store->logging || fstat(store->rescue->files[DATABASE], &file) != 0)
        return false;
    const int code = kb_sql_read_header(store, header);
    if (code != SQLITE_OK)
        return code == SQLITE_IOERR_SHORT_READ;
    if (!kb_header_has_log(header))
        return true;
    kb_rescue *rescue = store->rescue;
    const uint32_t cookie = kb_big_endian(header + SCHEMA_COOKIE_AT);
    if (file.st_size < rescue->size && cookie <= rescue->cookie)
        return true;
    if (file.st_size < rescue->size || rescue->size == 0)
        rescue->cookie = cookie;
    rescue->size = file.st_size;
    return false;
}

/* The first of the files that is not at its path, or FILE_COUNT. */
static int first_missing(const kb_store *store)
{
    const int *files = store->rescue->files;
    if (!kb_file_is_at(files[DATABASE], store->path)) /* which may lead through a link */
        return DATABASE;
    int i = 0;
    while (i < FILE_COUNT && (files[i] < 0 || kb_file_is_at(files[i], path_of(store, i).text)))
        i++;
    return i;
}

/* Makes an empty file in the folder, such as tonight-rescued.db or tonight-rescued-2.db. */
static bool reserve_copy(const kb_store *store, const char *folder, path *copy)
{
    char real[PATH_MAX];
    const char *name = strrchr(sqlite3_db_filename(store->db, "main"), '/') + 1;
    const char *dot = strrchr(name, '.');
    const int stem = (int)(dot ? (size_t)(dot - name) : strlen(name));
    for (int number = 1; folder && realpath(folder, real); number++) {
        char count[16] = "";
        if (number > 1)
            snprintf(count, sizeof count, "-%d", number);
        if (snprintf(copy->text, sizeof copy->text, "%s/%.*s-rescued%s.db", real,
                     stem < 200 ? stem : 200, name, count) >= PATH_MAX)
            return false;
        const int file = open(copy->text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0)
            return close(file) == 0;
        if (errno != EEXIST)
            return false;
    }
    return false;
}

/* In the first folder that takes it. One that is being removed may lose it again at once. */
static kb_status save_copy(kb_store *store, path *copy, kb_error *error)
{
    path database = path_of(store, DATABASE);
    const char *const folders[] = {dirname(database.text), ".", getenv("TMPDIR"), "/tmp"};
    kb_error_set(error, "no folder takes a new file");
    for (size_t i = 0; i < KB_COUNT(folders); i++) {
        if (!reserve_copy(store, folders[i], copy))
            continue;
        if (kb_sql_run(store, "save_copy.sql", KB_VALUES(kb_value_text(copy->text)), NULL, error) ==
                KB_OK &&
            access(copy->text, F_OK) == 0)
            return KB_OK;
        unlink(copy->text);
    }
    return KB_FAILED;
}

/* Of a file that was overwritten, SQLite has only the pages in the log and in its cache. */
static kb_status save_remains(kb_store *store, path *copy, kb_error *error)
{
    int64_t whole = 0;
    if (kb_sql_run(store, "is_consistent.sql", NULL, 0, &whole, error) != KB_OK || !whole)
        return kb_fail(error, KB_FAILED, "too much of it is gone");
    return save_copy(store, copy, error);
}

static bool empty_log(kb_store *store)
{
    sqlite3_busy_timeout(store->db, 2000);
    return sqlite3_wal_checkpoint_v2(store->db, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) ==
           SQLITE_OK;
}

/* Left behind, our log would be read as part of whatever file takes the database's name. */
static void remove_log(const kb_rescue *rescue)
{
    path name;
    for (int i = LOG; i < FILE_COUNT; i++) {
        if (find_name(rescue->files[i], &name))
            unlink(name.text);
    }
}

static void rescue_runs(kb_store *store, int missing, bool overwritten)
{
    kb_rescue *rescue = store->rescue;
    rescue->lost = true;
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, (int *)NULL);

    path place;
    const bool named = find_name(rescue->files[DATABASE], &place);
    const char *event = overwritten                      ? "was overwritten"
                        : missing != DATABASE            ? "was deleted or moved"
                        : named                          ? "was moved"
                        : access(store->path, F_OK) == 0 ? "was replaced"
                                                         : "was deleted";
    kb_error why;
    const kb_status status = overwritten                 ? save_remains(store, &place, &why)
                             : named && empty_log(store) ? KB_OK
                                                         : save_copy(store, &place, &why);
    if (status == KB_OK || overwritten || !named)
        remove_log(rescue);

    if (status != KB_OK)
        kb_error_set(&rescue->report, "its runs could not be saved: %.500s", why.message);
    else
        kb_error_set(&rescue->report,
                     "every run so far is saved in %.400s; to go on, write to that database",
                     place.text);
    kb_error_prefix(&rescue->report, "%.300s%s %s while it was in use; ", store->path,
                    overwritten ? "" : suffixes[missing], event);
}

static void checkpoint_if_due(kb_store *store)
{
    kb_rescue *rescue = store->rescue;
    const double now = kb_clock(CLOCK_MONOTONIC);
    if (!rescue->has_new_commits || now - rescue->last_checkpoint < checkpoint_seconds)
        return;
    /* What a reader or a full disk holds back stays in the log, for the next time. */
    int frames = 0, moved = 0;
    const int code =
        sqlite3_wal_checkpoint_v2(store->db, "main", SQLITE_CHECKPOINT_PASSIVE, &frames, &moved);
    rescue->has_new_commits = code != SQLITE_OK || moved < frames;
    rescue->last_checkpoint = now;
}

kb_status kb_store_verify(kb_store *store, kb_error *error)
{
    kb_rescue *rescue = store->rescue;
    if (!rescue)
        return KB_OK;
    if (!rescue->lost) {
        const bool overwritten = is_overwritten(store);
        const int missing = first_missing(store);
        if (!overwritten && missing == FILE_COUNT) {
            checkpoint_if_due(store);
            return kb_lock_renew(&store->lock, store->path, error);
        }
        rescue_runs(store, missing, overwritten);
    }
    *error = rescue->report;
    return KB_FAILED;
}

kb_status kb_rescue_after_commit(kb_store *store, kb_error *error)
{
    if (store->rescue)
        store->rescue->has_new_commits = store->logging;
    return kb_store_verify(store, error);
}
