/* A program that a run's process starts, and exchanges lines with. Nothing here blocks for longer
 * than it is told to. The process must have no other children meanwhile. */
#ifndef KB_SOLVE_PROGRAMS_CHILD_H
#define KB_SOLVE_PROGRAMS_CHILD_H

#include "solve/programs/program.h"
#include "solve/system/descendants.h"

enum { KB_MAX_LINE_BYTES = 16 << 20, KB_MAX_UNREAD_BYTES = 64 << 20 };

typedef struct kb_child {
    pid_t pid;
    int input, output; /* our ends of its pipes; -1 once closed */
    kb_text outbox;    /* append what it is to read */
    kb_text inbox;
    size_t sent, taken, searched; /* bytes of the outbox; and of the inbox, twice */

    bool exited;
    int ending;     /* as waitpid gives it */
    kb_usage usage; /* with all that it started, as of the last look: the peak so far */
} kb_child;

/* Its standard error is ours. End it after a failure too. */
kb_status kb_child_start(kb_child *child, const kb_program *program, kb_error *error);

/* Sends and receives what can be, waiting at most so long for either. */
kb_status kb_child_exchange(kb_child *child, double seconds, kb_error *error);

/* The next whole line that has come, without its end, or NULL. It lasts until the next exchange. */
const char *kb_child_line(kb_child *child, size_t *size);

/* Brings `exited` and `usage` up to date. */
void kb_child_look(kb_child *child);

/* Kills it and all that it started, and waits for them. */
void kb_child_end(kb_child *child);

#endif
