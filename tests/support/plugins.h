/* The plugins of tests/plugins/ and examples/, as this build made them. */
#ifndef TESTS_SUPPORT_PLUGINS_H
#define TESTS_SUPPORT_PLUGINS_H

/* The folder of this build. */
const char *build_folder(void);

/* sandbox_enter, with a copy of each plugin in the sandbox, and examples/river.yaml. */
void sandbox_with_plugins(void);

/* The rows of a query as CSV, with no header. */
const char *queried(const char *database, const char *sql);

#endif
