/* Which build this is and where it runs, for the record of a run. */
#ifndef KB_BENCH_RUNNER_BUILD_INFO_H
#define KB_BENCH_RUNNER_BUILD_INFO_H

/* What cannot be found out is "unknown". */
typedef struct kb_build_info {
    const char *version;
    const char *commit;   /* ends in "-dirty" if a tracked file differed from it */
    const char *compiler; /* "gcc 12.2.0" */
    char source[96]; /* the commit; if that is dirty or unknown, then + and a hash of the program */
    char cpu[128];   /* its model */
    char host[256];
} kb_build_info;

kb_build_info kb_this_build(void);

#endif
