/* The store on a file system that claims to be NFS. */
#include "results/store/sql.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <linux/magic.h>
#include <signal.h>
#include <sys/vfs.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(network, .init = sandbox_enter, .fini = sandbox_leave);

/* Takes the place of the C library's in this test program. */
int statfs(const char *file, struct statfs *buf)
{
    *buf = (struct statfs){.f_type = strstr(file, "nfs.db") ? NFS_SUPER_MAGIC : EXT4_SUPER_MAGIC};
    return 0;
}

Test(network, has_no_write_ahead_log_even_in_a_file_that_came_with_one)
{
    kb_store *local = sample_store("local.db");
    cr_assert_str_eq(ask(local, "PRAGMA journal_mode"), "wal\n");
    assert_exit(shell("cp local.db nfs.db && cp local.db-wal nfs.db-wal"), 0);
    kb_store_close(local);

    kb_store *store = sample_store("nfs.db");
    const kb_run_record run = sample_run(0, 1);
    assert_succeeds(kb_store_add_run(store, &run, &error));
    cr_assert_str_eq(ask(store, "PRAGMA journal_mode"), "delete\n");
    cr_assert_str_eq(ask(store, "SELECT count(*) FROM launches"), "2\n");
    cr_assert(!file_exists("nfs.db-wal") && !file_exists("nfs.db-shm"));
    kb_store_close(store);
}

Test(network, reads_whole_after_a_writer_died_within_a_transaction)
{
    write_sample_database("nfs.db");
    const pid_t writer = fork();
    if (writer == 0) {
        kb_store *store = NULL;
        if (kb_store_open("nfs.db", KB_STORE_WRITE, &store, &(kb_error){""}) == KB_OK &&
            kb_sql_execute(store, "BEGIN; UPDATE stored_runs SET superseded = 1",
                           &(kb_error){""}) == KB_OK)
            sqlite3_db_cacheflush(store->db);
        raise(SIGKILL);
    }
    cr_assert(waitpid(writer, NULL, 0) == writer && file_exists("nfs.db-journal"));
    assert_contains(shell("kinobench query nfs.db 'SELECT count(*) FROM runs'").out, "30");
}
