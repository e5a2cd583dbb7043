/* The database as a file: what is refused, what readers may do, and older formats. */
#include "results/store/sql.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(store_file, .init = sandbox_enter, .fini = sandbox_leave);

static void execute(const char *path, const char *sql)
{
    sqlite3 *db = NULL;
    cr_assert_eq(sqlite3_open(path, &db), SQLITE_OK);
    cr_assert_eq(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK, "%s", sqlite3_errmsg(db));
    sqlite3_close(db);
}

/* Every file's name and bytes. */
static const char *folder_state(void)
{
    return shell("cksum *").out;
}

static const char *read_once(const char *path, const kb_embedded *format, const char *sql)
{
    kb_store *store = NULL;
    assert_succeeds(kb_store_open_format(path, KB_STORE_READ, format, &store, &error));
    const char *rows = ask(store, sql);
    kb_store_close(store);
    return rows;
}

static const char *count_runs(const char *path)
{
    return read_once(path, kb_migrations, "SELECT count(*) FROM runs");
}

static void assert_refused(const char *path, const char *cause)
{
    const char *before = folder_state();
    for (kb_access access = KB_STORE_READ; access <= KB_STORE_WRITE; access++) {
        kb_store *store = NULL;
        kb_error error;
        cr_assert_eq(kb_store_open(path, access, &store, &error), KB_BAD_INPUT);
        assert_contains(error.message, path);
        assert_contains(error.message, cause);
        cr_assert_str_eq(folder_state(), before);
    }
}

Test(store_file, refuses_what_is_not_its_own_and_leaves_it_untouched)
{
    write_file("suite.yaml", "name: tonight\n");
    write_file("long.txt", formatted("%5000s", "text"));
    execute("plain.db", "CREATE TABLE runs (id); PRAGMA user_version = 1");
    execute("logged.db", "PRAGMA journal_mode = WAL; CREATE TABLE runs (id)");
    assert_refused("suite.yaml", "not a kinobench database");
    assert_refused("long.txt", "not a kinobench database");
    assert_refused("plain.db", "another program's");
    assert_refused("logged.db", "another program's");
    assert_refused(".", "plain file");
    assert_refused("absent/r.db", "No such file");
}

Test(store_file, refuses_a_newer_format_and_leaves_it_untouched)
{
    write_sample_database("r.db");
    execute("r.db", "PRAGMA user_version = 999; PRAGMA journal_mode = WAL");
    assert_refused("r.db", "format version 999");
}

Test(store_file, refuses_a_newer_format_that_only_the_log_tells_of)
{
    kb_store *store = sample_store("live.db");
    assert_succeeds(kb_sql_execute(store, "PRAGMA user_version = 999", &error));
    const char *before = shell("cp live.db r.db; cp live.db-wal r.db-wal; cksum r.db r.db-wal").out;
    kb_store_close(store);

    kb_error error;
    cr_assert_eq(kb_store_open("r.db", KB_STORE_WRITE, &store, &error), KB_BAD_INPUT);
    assert_contains(error.message, "format version 999");
    cr_assert_str_eq(shell("cksum r.db r.db-wal").out, before);
}

Test(store_file, any_name_is_a_file_of_that_name)
{
    const char *names[] = {":memory:", "file:a?mode=ro", "50% é#.db"};
    for (size_t i = 0; i < 3; i++) {
        kb_store_close(sample_store(names[i]));
        cr_assert(file_exists(names[i]));
        cr_assert_str_eq(count_runs(names[i]), "0\n");
    }
}

Test(store_file, is_read_while_it_is_written_and_ends_as_one_file)
{
    const kb_run_record first = sample_run(0, 1), second = sample_run(0, 2);
    kb_store *writer = sample_store("r.db"), *reader = NULL;
    assert_succeeds(kb_store_add_run(writer, &first, &error));
    assert_succeeds(kb_store_open("r.db", KB_STORE_READ, &reader, &error));
    assert_succeeds(kb_sql_execute(reader, "BEGIN; SELECT * FROM runs", &error));
    assert_succeeds(kb_store_add_run(writer, &second, &error));
    cr_assert_str_eq(ask(reader, "SELECT count(*) FROM runs"), "1\n");
    cr_assert_str_eq(count_runs("r.db"), "2\n");
    kb_store_close(reader);
    kb_store_close(writer);
    cr_assert_str_eq(count_runs("r.db"), "2\n");
    cr_assert_str_eq(shell("ls -A").out, "r.db\n");
}

Test(store_file, a_killed_writer_loses_no_run)
{
    const pid_t child = fork();
    if (child == 0) {
        const kb_run_record run = sample_run(0, 1);
        kb_store *store = NULL;
        kb_error error;
        const kb_launch launch = sample_launch();
        if (kb_store_open("r.db", KB_STORE_WRITE, &store, &error) == KB_OK &&
            kb_store_launch(store, &launch, &error) == KB_OK)
            kb_store_add_run(store, &run, &error);
        raise(SIGKILL);
    }
    cr_assert_eq(waitpid(child, NULL, 0), child);
    cr_assert_str_eq(count_runs("r.db"), "1\n");
    kb_store_close(sample_store("r.db"));
    cr_assert_str_eq(count_runs("r.db"), "1\n");
    cr_assert_str_eq(shell("ls -A").out, "r.db\n");
}

Test(store_file, is_read_in_a_read_only_folder)
{
    write_sample_database("closed.db");
    write_sample_database("copied.db");
    execute("copied.db", "PRAGMA journal_mode = WAL");
    assert_exit(shell("chmod 444 *.db && chmod 555 ."), 0);

    const uid_t user = geteuid(), nobody = 65534;
    cr_assert_eq(seteuid(user == 0 ? nobody : user), 0); /* permissions do not hold for root */
    const char *closed = count_runs("closed.db"), *copied = count_runs("copied.db");
    cr_assert_eq(seteuid(user), 0);
    cr_assert_str_eq(closed, "30\n");
    cr_assert_str_eq(copied, "30\n");
    cr_assert_str_eq(shell("chmod 700 . && ls -A").out, "closed.db\ncopied.db\n");
}

enum { MAX_STEPS = 64 };

/* Fills `format` with today's steps and one more, and returns its version. */
static int with_step(kb_embedded *format, const char *sql)
{
    int count = 0;
    for (; kb_migrations[count].name; count++)
        format[count] = kb_migrations[count];
    format[count] = (kb_embedded){"next.sql", sql, strlen(sql)};
    format[count + 1] = (kb_embedded){0};
    return count + 1;
}

Test(store_file, a_reader_migrates_a_copy_and_a_writer_the_file)
{
    kb_embedded next[MAX_STEPS];
    const int version = with_step(next, "ALTER TABLE stored_runs ADD COLUMN twice;"
                                        "UPDATE stored_runs SET twice = 2 * cost");
    const char *sql = "SELECT max(twice), count(*) FROM stored_runs";
    write_sample_database("r.db");
    const char *before = folder_state();
    cr_assert_str_eq(read_once("r.db", next, sql), "38,30\n");
    cr_assert_str_eq(folder_state(), before);

    kb_store *store = NULL;
    assert_succeeds(kb_store_open_format("r.db", KB_STORE_WRITE, next, &store, &error));
    kb_store_close(store);
    cr_assert_str_eq(read_once("r.db", next, sql), "38,30\n");
    assert_refused("r.db", formatted("format version %d", version));
}

Test(store_file, a_migration_that_fails_changes_nothing)
{
    kb_embedded next[MAX_STEPS];
    with_step(next, "DELETE FROM stored_plans; DROP TABLE absent");
    write_sample_database("r.db");
    const char *before = folder_state();
    kb_store *store = NULL;
    kb_error error;
    cr_assert_neq(kb_store_open_format("r.db", KB_STORE_WRITE, next, &store, &error), KB_OK);
    cr_assert_str_eq(folder_state(), before);
}

/* Every documented table and view reads through `store` as plain SQLite reads it in the fixture. */
static void assert_whole(kb_store *store, const char *fixture, size_t format)
{
    const char *names[] = {"runs",
                           "latest_runs",
                           "improvements",
                           "progress",
                           "measurements",
                           "plans",
                           "builds",
                           "launches",
                           "experiments",
                           "latest_experiments",
                           "problems",
                           "problem_files",
                           "files",
                           "labels",
                           format >= 2 ? "cycles" : NULL,
                           "stability",
                           NULL};
    kb_store plain = {.path = "fixture"};
    cr_assert_eq(sqlite3_open_v2(fixture, &plain.db, SQLITE_OPEN_READONLY, NULL), SQLITE_OK);
    for (const char **name = names; *name; name++) {
        const char *all = ask_as(&plain, formatted("SELECT * FROM %s", *name), KB_FORMAT_CSV);
        const int columns = (int)strcspn(all, "\n");
        const char *sql =
            formatted("SELECT %.*s FROM %s ORDER BY %.*s", columns, all, *name, columns, all);
        cr_assert_str_not_empty(ask(&plain, sql), "%s has no %s", fixture, *name);
        cr_assert_str_eq(ask(store, sql), ask(&plain, sql));
    }
    sqlite3_close(plain.db);
}

Test(store_file, every_released_format_opens_whole_and_takes_new_runs)
{
    const char *schema = "SELECT sql FROM sqlite_master ORDER BY name";
    kb_store_close(sample_store("new.db"));
    for (size_t step = 0; kb_migrations[step].name; step++) {
        const char *fixture =
            formatted("%s/tests/results/fixtures/format-%zu.db", KB_TEST_SOURCE, step + 1);
        assert_exit(shell("cat '%s' > old.db", fixture), 0);
        for (kb_access access = KB_STORE_READ; access <= KB_STORE_WRITE; access++) {
            kb_store *store = NULL;
            assert_succeeds(kb_store_open("old.db", access, &store, &error));
            assert_whole(store, fixture, step + 1);
            /* This fails if a released step is edited. */
            cr_assert_str_eq(ask(store, schema), read_once("new.db", kb_migrations, schema));
            kb_store_close(store);
        }

        kb_store *store = NULL;
        kb_launch launch = sample_launch();
        launch.build.corrections = 1; /* as every release since format 2 has */
        assert_succeeds(kb_store_open("old.db", KB_STORE_WRITE, &store, &error));
        assert_succeeds(kb_store_launch(store, &launch, &error));
        const kb_run_record run = sample_run(0, 10);
        assert_succeeds(kb_store_add_run(store, &run, &error));
        cr_assert_str_eq(ask(store, "SELECT count(*) FROM latest_runs"), "31\n");
        cr_assert_str_eq(ask(store, "PRAGMA integrity_check"), "ok\n");
        kb_store_close(store);
    }
}
