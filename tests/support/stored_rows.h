/* Reading a database in a sandbox, through the program. */
#ifndef TESTS_SUPPORT_STORED_ROWS_H
#define TESTS_SUPPORT_STORED_ROWS_H

/* As CSV with no header. */
const char *answer(const char *database, const char *sql);

/* Everything in its runs that does not come from a clock. */
const char *rows_of(const char *database);

/* A shell function for a command line: `await DB N` returns once the database has N stored runs. */
#define AWAIT                                                                                      \
    "await() { n=0; until kinobench query \"$1\" \"SELECT 'yes' FROM stored_runs WHERE id = $2\" " \
    "2>&1 | grep -qx yes; do n=$((n + 1)); [ $n -lt 3000 ] || return; sleep 0.01; done; }; "

#endif
