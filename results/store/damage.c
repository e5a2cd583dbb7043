#include "results/store/damage.h"

#include <stdio.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { ALWAYS_CHECKED_BYTES = 32 << 20 };

/* From SQLite's file format. */
enum { PAGE_SIZE_AT = 16, PAGE_COUNT_AT = 28, LOG_HEADER_SIZE = 32, FRAME_HEADER_SIZE = 24 };

static const char attribute[] = "user.kinobench.intact";

typedef struct stamp {
    char text[64];
} stamp;

static stamp stamp_of(const struct stat *file)
{
    stamp s;
    snprintf(s.text, sizeof s.text, "%lld %lld.%09ld", (long long)file->st_size,
             (long long)file->st_mtim.tv_sec, file->st_mtim.tv_nsec);
    return s;
}

void kb_note_intact(const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0 || file.st_size <= ALWAYS_CHECKED_BYTES)
        return;
    const stamp now = stamp_of(&file);
    setxattr(path, attribute, now.text, strlen(now.text), 0);
}

void kb_forget_intact(const char *path)
{
    removexattr(path, attribute);
}

static bool needs_check(const char *path, const struct stat *file, kb_access access)
{
    stamp noted = {""};
    if (file->st_size <= ALWAYS_CHECKED_BYTES)
        return true;
    if (getxattr(path, attribute, noted.text, sizeof noted.text - 1) < 0)
        return access == KB_STORE_WRITE;
    return strcmp(noted.text, stamp_of(file).text) != 0;
}

static bool log_has_page(const char *path, int64_t page, int64_t page_size)
{
    FILE *log = fopen(path, "re");
    if (!log)
        return false;
    bool found = false;
    unsigned char number[4];
    for (off_t at = LOG_HEADER_SIZE;
         !found && fseeko(log, at, SEEK_SET) == 0 && fread(number, sizeof number, 1, log) == 1;
         at += FRAME_HEADER_SIZE + page_size)
        found = kb_big_endian(number) == page;
    fclose(log);
    return found;
}

/* SQLite reads the missing end of a page as zeros. But a file is rightly short while it grows, and
 * after a write that was cut off, when the log or the journal beside it makes up for that. */
static kb_status check_length(kb_store *store, struct stat *file, kb_error *error)
{
    const char *name = sqlite3_db_filename(store->db, "main");
    unsigned char header[KB_HEADER_SIZE];
    if (kb_sql_read_header(store, header) != SQLITE_OK || stat(name, file) != 0)
        return kb_fail(error, KB_FAILED, "%s: cannot read it", store->path);
    const uint32_t coded = kb_big_endian(header + PAGE_SIZE_AT) >> 16;
    const int64_t page_size = coded == 1 ? 65536 : coded;
    const int64_t size = page_size * kb_big_endian(header + PAGE_COUNT_AT);

    struct stat later;
    if (file->st_size >= size || access(sqlite3_filename_journal(name), F_OK) == 0 ||
        log_has_page(sqlite3_filename_wal(name), file->st_size / page_size + 1, page_size) ||
        (stat(name, &later) == 0 && later.st_size != file->st_size))
        return KB_OK;
    return kb_sql_fail_damaged(store, error, "it is cut short, at %lld of %lld bytes",
                               (long long)file->st_size, (long long)size);
}

/* The finding may begin with a line that only names the schema. */
static kb_status read_finding(void *store, sqlite3_stmt *row, kb_error *error)
{
    const char *finding = (const char *)sqlite3_column_text(row, 0);
    if (strcmp(finding, "ok") == 0)
        return KB_OK;
    const char *line = strrchr(finding, '\n');
    return kb_sql_fail_damaged(store, error, "%.200s", line ? line + 1 : finding);
}

kb_status kb_check_for_damage(kb_store *store, kb_access access, kb_error *error)
{
    struct stat file;
    KB_TRY(check_length(store, &file, error));
    if (!needs_check(store->path, &file, access))
        return KB_OK;
    /* The check reports a read or an allocation that fails as damage, so it gets a second try. */
    if (kb_sql_each(store, "quick_check.sql", NULL, 0, read_finding, store, error) == KB_OK)
        return KB_OK;
    return kb_sql_each(store, "quick_check.sql", NULL, 0, read_finding, store, error);
}
