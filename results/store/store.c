/* Opening, migrating and closing a database. */
#include "results/store/sql.h"

#include "core/base/array.h"
#include "results/store/damage.h"
#include "results/store/rescue.h"

#include <errno.h>
#include <linux/magic.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

enum {
    APPLICATION_ID = 0x4b494e4f, /* "KINO" */
    LOCK_WAIT_MS = 30000,
    WRITER_WAIT_MS = 3600000,
    CLOSE_WAIT_MS = 2000,
    RETRY_MS = 20,
};

/* Places in the header that starts every SQLite file. */
enum { USER_VERSION_AT = 60, APPLICATION_ID_AT = 68 };

static int64_t newest_format(const kb_embedded *migrations)
{
    int64_t count = 0;
    while (migrations[count].name)
        count++;
    return count;
}

static void disconnect(kb_store *store)
{
    kb_sql_forget(store);
    sqlite3_close(store->db);
    store->db = NULL;
}

/* Every byte of the path is escaped, so that a file named ":memory:" or "file:a?b" is that file. */
static kb_status connect_to_file(kb_store *store, int flags, const char *options, kb_error *error)
{
    kb_text uri = {0};
    kb_text_printf(&uri, "file:%s", store->path[0] == '/' ? "" : "./");
    for (const char *at = store->path; *at; at++)
        kb_text_printf(&uri, "%%%02x", (unsigned char)*at);
    kb_text_printf(&uri, "?%s", options);

    kb_status status = KB_OK;
    flags |= SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    if (uri.failed)
        status = kb_fail_memory(error);
    else if (sqlite3_open_v2(uri.data, &store->db, flags, NULL) != SQLITE_OK)
        status = kb_sql_fail(store, error);
    else
        sqlite3_busy_timeout(store->db, LOCK_WAIT_MS);
    kb_text_free(&uri);
    return status;
}

unsigned kb_store_format(void)
{
    return (unsigned)newest_format(kb_migrations);
}

static kb_status check_format(const kb_store *store, int64_t format, const kb_embedded *migrations,
                              kb_error *error)
{
    if (format < 0 || format > newest_format(migrations))
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: has format version %lld, and this kinobench reads up to %lld; use a "
                       "newer kinobench",
                       store->path, (long long)format, (long long)newest_format(migrations));
    return KB_OK;
}

/* Reads the bytes themselves, since even a read-only query may make side files. */
static kb_status check_header(kb_store *store, const kb_embedded *migrations, bool *write_ahead,
                              kb_error *error)
{
    unsigned char header[KB_HEADER_SIZE] = {0};
    KB_TRY(connect_to_file(store, SQLITE_OPEN_READONLY, "", error));
    const int code = kb_sql_read_header(store, header);
    disconnect(store);

    if (code != SQLITE_OK && code != SQLITE_IOERR_SHORT_READ)
        return kb_fail(error, KB_FAILED, "%s: %s", store->path, sqlite3_errstr(code));
    if (code != SQLITE_OK || memcmp(header, "SQLite format 3", 16) != 0)
        return kb_fail(error, KB_BAD_INPUT, "%s: not a kinobench database, nor any SQLite file",
                       store->path);
    if (kb_big_endian(header + APPLICATION_ID_AT) != APPLICATION_ID)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: not a kinobench database, but another program's SQLite file",
                       store->path);
    *write_ahead = kb_header_has_log(header);
    return check_format(store, kb_big_endian(header + USER_VERSION_AT), migrations, error);
}

/* To a writer, a missing or empty file is a new database. */
static kb_status check_file(kb_store *store, kb_access access, const kb_embedded *migrations,
                            bool *write_ahead, kb_error *error)
{
    struct stat file;
    if (stat(store->path, &file) != 0) {
        if (errno == ENOENT && access == KB_STORE_WRITE)
            return KB_OK;
        return kb_fail(error, KB_BAD_INPUT, "%s: %s", store->path, strerror(errno));
    }
    if (!S_ISREG(file.st_mode))
        return kb_fail(error, KB_BAD_INPUT, "%s: not a kinobench database, nor a plain file",
                       store->path);
    if (file.st_size == 0 && access == KB_STORE_WRITE)
        return KB_OK;
    return check_header(store, migrations, write_ahead, error);
}

/* The header may lag behind a log or a journal, so the last word is SQLite's. */
static kb_status read_format(kb_store *store, const kb_embedded *migrations, int64_t *format,
                             kb_error *error)
{
    KB_TRY(kb_sql_run(store, "format.sql", NULL, 0, format, error));
    return check_format(store, *format, migrations, error);
}

static kb_status apply_steps(kb_store *store, const kb_embedded *migrations, kb_error *error)
{
    int64_t format = 0;
    KB_TRY(read_format(store, migrations, &format, error));
    if (format == newest_format(migrations))
        return KB_OK;
    for (; migrations[format].name; format++)
        KB_TRY(kb_sql_execute(store, migrations[format].text, error));

    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %lld",
             APPLICATION_ID, (long long)format);
    return kb_sql_execute(store, stamp, error);
}

static kb_status migrate(kb_store *store, const kb_embedded *migrations, kb_error *error)
{
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    return kb_sql_finish(store, apply_steps(store, migrations, error), error);
}

/* A write-ahead log needs every user of the file to share memory, so it is for the file systems
 * that are known to be local. A rollback journal is slower, and right everywhere. */
static bool is_on_local_disk(const char *path)
{
    static const uint32_t local[] = {EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC,
                                     F2FS_SUPER_MAGIC, TMPFS_MAGIC,     OVERLAYFS_SUPER_MAGIC,
                                     RAMFS_MAGIC,      0x2fc12fc1 /* ZFS */};
    struct statfs system;
    if (statfs(path, &system) != 0)
        return false;
    for (size_t i = 0; i < KB_COUNT(local); i++) {
        if ((uint32_t)system.f_type == local[i])
            return true;
    }
    return false;
}

/* Someone's long query must not end a night's work, so a writer waits long. But the runner blocks
 * the signals that ask it to stop, and they must still be heard. */
static int wait_to_write(void *context, int tries)
{
    (void)context;
    sigset_t pending;
    sigpending(&pending);
    if (tries > WRITER_WAIT_MS / RETRY_MS || sigismember(&pending, SIGINT) ||
        sigismember(&pending, SIGTERM))
        return 0;
    sqlite3_sleep(RETRY_MS);
    return 1;
}

static kb_status open_writer(kb_store *store, const kb_embedded *migrations, kb_error *error)
{
    KB_TRY(connect_to_file(store, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, "", error));
    /* A file that is refused for what its log says must not have that log folded into it. */
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, (int *)NULL);
    /* Before the log starts, so that a new file's own header says whose it is. */
    KB_TRY(migrate(store, migrations, error));
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, (int *)NULL);
    kb_forget_intact(store->path);
    const bool logs = is_on_local_disk(store->path);
    KB_TRY(kb_sql_execute(
        store, logs ? "PRAGMA journal_mode = WAL" : "PRAGMA journal_mode = DELETE", error));
    store->logging = logs;
    sqlite3_busy_handler(store->db, wait_to_write, NULL);
    KB_TRY(kb_sql_execute(store, "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON", error));
    return kb_rescue_begin(store, error);
}

/* Swaps the connection for one to a temporary copy, which SQLite removes. */
static kb_status switch_to_copy(kb_store *store, kb_error *error)
{
    sqlite3 *copy = NULL;
    int code = sqlite3_open("", &copy);
    if (code == SQLITE_OK) {
        sqlite3_backup *backup = sqlite3_backup_init(copy, "main", store->db, "main");
        code = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(copy);
        sqlite3_backup_finish(backup);
    }
    disconnect(store);
    store->db = copy;
    if (code != SQLITE_DONE)
        return kb_fail(error, KB_FAILED, "%s: cannot copy it to read its older format: %s",
                       store->path, sqlite3_errstr(code));
    return KB_OK;
}

/* A writer that died within a transaction leaves a rollback journal, and nobody can read the file
 * until a connection that may write has undone that transaction. */
static kb_status undo_torn_write(kb_store *store, kb_error *error)
{
    const char *look = kb_embedded_find(kb_statements, "format.sql")->text;
    if (sqlite3_exec(store->db, look, NULL, NULL, NULL) == SQLITE_OK ||
        sqlite3_extended_errcode(store->db) != SQLITE_READONLY_ROLLBACK)
        return KB_OK;
    disconnect(store);
    KB_TRY(connect_to_file(store, SQLITE_OPEN_READWRITE, "", error));
    KB_TRY(kb_sql_execute(store, look, error));
    disconnect(store);
    return connect_to_file(store, SQLITE_OPEN_READONLY, "", error);
}

static kb_status connect_to_read(kb_store *store, bool write_ahead, kb_error *error)
{
    KB_TRY(connect_to_file(store, SQLITE_OPEN_READONLY, "", error));

    /* A file in write-ahead mode with no log, such as a copy made during a run, has no writer. An
     * ordinary reader would leave side files by it, or fail in a read-only folder. */
    if (write_ahead &&
        access(sqlite3_filename_wal(sqlite3_db_filename(store->db, "main")), F_OK) != 0) {
        disconnect(store);
        KB_TRY(connect_to_file(store, SQLITE_OPEN_READONLY, "immutable=1", error));
    }
    return undo_torn_write(store, error);
}

static kb_status open_reader(kb_store *store, const kb_embedded *migrations, kb_error *error)
{
    int64_t format = 0;
    KB_TRY(read_format(store, migrations, &format, error));
    if (format == newest_format(migrations))
        return KB_OK;
    KB_TRY(switch_to_copy(store, error));
    KB_TRY(migrate(store, migrations, error));
    return kb_sql_execute(store, "PRAGMA query_only = ON", error);
}

static kb_status open_file(kb_store *store, kb_access access, const kb_embedded *migrations,
                           kb_error *error)
{
    bool write_ahead = false;
    KB_TRY(check_file(store, access, migrations, &write_ahead, error));
    if (access == KB_STORE_WRITE)
        KB_TRY(kb_lock_take(&store->lock, store->path, error));

    /* A writer too looks as a reader first, so that a damaged file is left as it was. */
    struct stat file;
    if (access == KB_STORE_READ || (stat(store->path, &file) == 0 && file.st_size > 0)) {
        KB_TRY(connect_to_read(store, write_ahead, error));
        KB_TRY(kb_check_for_damage(store, access, error));
    }
    if (access == KB_STORE_READ)
        return open_reader(store, migrations, error);
    disconnect(store);
    return open_writer(store, migrations, error);
}

static kb_status open_memory(kb_store *store, const kb_embedded *migrations, kb_error *error)
{
    if (sqlite3_open(":memory:", &store->db) != SQLITE_OK)
        return kb_sql_fail(store, error);
    return migrate(store, migrations, error);
}

kb_status kb_store_open_format(const char *path, kb_access access, const kb_embedded *migrations,
                               kb_store **store, kb_error *error)
{
    kb_store *opened = calloc(1, sizeof *opened);
    kb_status status;
    if (!opened || !(opened->path = strdup(path ? path : "database in memory")))
        status = kb_fail_memory(error);
    else if (path)
        status = open_file(opened, access, migrations, error);
    else
        status = open_memory(opened, migrations, error);

    if (status != KB_OK) {
        kb_store_close(opened);
        opened = NULL;
    }
    *store = opened;
    return status;
}

kb_status kb_store_open(const char *path, kb_access access, kb_store **store, kb_error *error)
{
    return kb_store_open_format(path, access, kb_migrations, store, error);
}

/* Leaving write-ahead mode needs the file to itself, and SQLite does not wait for that. If a reader
 * stays, the log stays too, but is emptied into the database if the reader is idle. */
static void fold_log(sqlite3 *db)
{
    sqlite3_busy_timeout(db, 0);
    for (int waited = 0; waited < CLOSE_WAIT_MS; waited += RETRY_MS) {
        if (sqlite3_exec(db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL) != SQLITE_BUSY)
            return;
        sqlite3_sleep(RETRY_MS);
    }
    sqlite3_wal_checkpoint_v2(db, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
}

void kb_store_close(kb_store *store)
{
    if (!store)
        return;
    kb_error ignored;
    const bool in_place = kb_store_verify(store, &ignored) == KB_OK;
    if (store->logging && in_place)
        fold_log(store->db);
    disconnect(store);
    if (store->rescue && in_place)
        kb_note_intact(store->path);
    kb_rescue_free(store->rescue);
    kb_lock_release(&store->lock);
    free(store->experiment_ids);
    free(store->path);
    free(store);
}
