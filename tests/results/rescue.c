/* A writer whose files are taken from it, and files that are damaged. */
#include "results/store/merge.h"
#include "results/store/sql.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/xattr.h>

TestSuite(rescue, .init = sandbox_enter, .fini = sandbox_leave);

static const char *count_runs(const char *path)
{
    return shell("sqlite3 %s 'PRAGMA integrity_check' 'SELECT count(*) FROM runs'", path).out;
}

static kb_status add_run(kb_store *store, int64_t trial, kb_error *error)
{
    const kb_run_record run = sample_run(0, trial);
    return kb_store_add_run(store, &run, error);
}

Test(rescue, every_run_is_saved_whatever_befalls_the_files)
{
    static const struct {
        const char *command, *event, *saved;
        bool replaces;
    } cases[] = {{"rm d/r.db", "r.db was deleted", "d/r-rescued.db"},
                 {"rm d/r.db*; : >d/r-rescued.db", "r.db was deleted", "d/r-rescued-2.db"},
                 {"rm -r d", "r.db was deleted", "r-rescued.db"},
                 {"mv d/r.db d/new.db", "r.db was moved", "d/new.db"},
                 {"mv d e", "r.db was moved", "e/r.db"},
                 {"rm d/r.db-wal", "r.db-wal was deleted", "d/r.db"},
                 {"rm d/r.db-shm", "r.db-shm was deleted", "d/r.db"},
                 {"cp other.db o; mv o d/r.db", "r.db was replaced", "d/r-rescued.db", true},
                 {"cp other.db d/r.db", "r.db was overwritten", "d/r-rescued.db", true}};
    write_sample_database("other.db");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_exit(shell("rm -rf d e r-*; mkdir d"), 0);
        kb_store *store = sample_store("d/r.db");
        assert_succeeds(add_run(store, 1, &error));
        if (!store->logging)
            cr_skip_test("this file system has no write-ahead log");
        assert_exit(shell("%s", cases[i].command), 0);

        kb_error error;
        cr_assert_eq(add_run(store, 2, &error), KB_FAILED, "%s", cases[i].command);
        assert_contains(error.message, cases[i].event);
        assert_contains(error.message, formatted("/%s;", cases[i].saved));
        cr_assert_eq(kb_store_verify(store, &error), KB_FAILED);
        kb_store_close(store);
        cr_expect_str_eq(count_runs(cases[i].saved), "ok\n2\n", "%s", cases[i].command);
        cr_expect_str_empty(shell("find . -name '*-wal' -o -name '*-shm'").out);
        if (cases[i].replaces)
            assert_exit(shell("cmp other.db d/r.db"), 0);
    }
}

Test(rescue, a_merge_into_a_deleted_file_is_saved)
{
    write_sample_database("other.db");
    kb_store *store = NULL;
    assert_succeeds(kb_store_open("r.db", KB_STORE_WRITE, &store, &error));
    shell("rm r.db");
    kb_error error;
    cr_assert_eq(
        kb_store_merge(store, (const char *[]){"other.db"}, 1, &(kb_merge_count){0}, &error),
        KB_FAILED);
    kb_store_close(store);
    cr_assert_str_eq(count_runs("r-rescued.db"), "ok\n30\n");
}

Test(rescue, a_vacuum_a_touch_or_a_deleted_lock_stops_nothing)
{
    write_sample_database("r.db");
    kb_store *store = sample_store("r.db");
    assert_exit(shell("sqlite3 r.db 'DROP VIEW plans; DELETE FROM stored_progress; CREATE TABLE t "
                      "AS SELECT zeroblob(999999); PRAGMA wal_checkpoint'"),
                0);
    assert_succeeds(add_run(store, 10, &error));
    assert_exit(shell("sqlite3 r.db 'DROP TABLE t; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)' && "
                      "touch r.db && rm r.db-lock"),
                0);
    assert_succeeds(add_run(store, 11, &error));
    cr_assert(file_exists("r.db-lock"));
    kb_store_close(store);
    cr_assert_str_eq(count_runs("r.db"), "ok\n32\n");
}

Test(rescue, a_write_that_fails_names_its_cause)
{
    kb_store *store = sample_store("r.db");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, before.rlim_max});
    kb_error error;
    const kb_status status = add_run(store, 1, &error);
    setrlimit(RLIMIT_FSIZE, &before);
    cr_assert_eq(status, KB_FAILED);
    assert_contains(error.message, "r.db: disk I/O error: File too large");
    kb_store_close(store);
}

static void assert_damaged(kb_access access, const char *how)
{
    const char *before = shell("cksum r.db*").out;
    kb_store *store = NULL;
    kb_error error;
    cr_assert_eq(kb_store_open("r.db", access, &store, &error), KB_BAD_INPUT, "%s", how);
    assert_contains(error.message, "r.db is damaged");
    cr_assert_str_eq(shell("cksum r.db*").out, before, "%s", how);
}

#define ZERO_A_PAGE_OF(table)                                                                      \
    "page=$(sqlite3 r.db \"SELECT rootpage - 1 FROM sqlite_master WHERE name = '" table "'\") && " \
    "dd if=/dev/zero of=r.db bs=4096 seek=$page count=1 conv=notrunc"

Test(rescue, a_damaged_file_is_refused_and_left_as_it_was)
{
    static const char *const harms[] = {
        "truncate -s -1 r.db",
        "truncate -s -100 r.db",
        "truncate -s -4096 r.db",
        "truncate -s 200 r.db",
        "sqlite3 r.db 'PRAGMA journal_mode = WAL' && truncate -s -100 r.db",
        ZERO_A_PAGE_OF("stored_plans"),
        ZERO_A_PAGE_OF("run_identity"),
        "yes | dd of=r.db bs=1 seek=100 count=3000 conv=notrunc"};
    write_sample_database("whole.db");
    for (size_t i = 0; i < sizeof harms / sizeof *harms; i++) {
        assert_exit(shell("cp whole.db r.db && %s", harms[i]), 0);
        assert_damaged(KB_STORE_READ, harms[i]);
        assert_damaged(KB_STORE_WRITE, harms[i]);
    }
}

/* As a full disk leaves it, part of the way through moving the log into the file. */
Test(rescue, a_short_file_is_whole_if_its_log_has_the_rest)
{
    write_sample_database("live.db");
    assert_exit(
        shell("sqlite3 live.db 'PRAGMA journal_mode = WAL' "
              "'CREATE TABLE t AS SELECT randomblob(20000)' '.shell cp live.db-wal r.db-wal'"
              " && cp live.db r.db && truncate -s -5000 r.db"),
        0);
    kb_store_close(sample_store("r.db"));
    cr_assert_str_eq(count_runs("r.db"), "ok\n30\n");
}

Test(rescue, a_large_file_is_checked_unless_it_is_as_its_writer_left_it)
{
    write_sample_database("r.db");
    assert_exit(shell("sqlite3 r.db \"INSERT INTO files VALUES ('big', zeroblob(34e6))\""), 0);
    kb_store_close(sample_store("r.db"));
    assert_exit(shell("touch -r r.db time && " ZERO_A_PAGE_OF("stored_plans")), 0);
    assert_damaged(KB_STORE_WRITE, "large");
    if (listxattr("r.db", NULL, 0) <= 0)
        cr_skip_test("this file system has no extended attributes");
    assert_damaged(KB_STORE_READ, "large");

    assert_exit(shell("touch -r time r.db"), 0); /* hides the harm, to show that it is not read */
    kb_store_close(sample_store("r.db"));
}
