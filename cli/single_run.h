/* What `solve` and `rerun` share: one run, whose plan goes where -o says and whose picture goes
 * where --plot says. */
#ifndef KB_CLI_SINGLE_RUN_H
#define KB_CLI_SINGLE_RUN_H

#include "cli/command.h"
#include "figures/gnuplot/drawing.h"
#include "results/store/record.h"
#include "solve/diagnosis/diagnosis.h"
#include "solve/job/job.h"

#include <stdio.h>

#define KB_PLAN_OPTION                                                                             \
    {                                                                                              \
        "output", 'o', "PLAN", .help = "write the best plan there, as JSON"                        \
    }
#define KB_PLOT_OPTION                                                                             \
    {                                                                                              \
        "plot", 0, "FILE", .help = "draw the world, the tree and the plan: .svg, .png or .pdf"     \
    }

typedef struct kb_single_run {
    kb_call *call;
    kb_job job;
    bool keeps_interrupted_run; /* Ctrl-C ends the search early, and it is still reported */
    /* Prints to `stream`, which is standard error if the plan takes standard output. */
    kb_status (*report)(void *context, const kb_run_record *run, FILE *stream, kb_error *error);
    void *context;
    const kb_diagnosis *diagnosis; /* while `report` runs */
} kb_single_run;

/* Whatever could fail after the run is tried before it. An interruption sets the call's answer. */
kb_status kb_single_run_perform(kb_single_run *single, kb_error *error);

/* The lines that say why a run found no plan, if the diagnosis was made. */
void kb_print_diagnosis(FILE *stream, const kb_diagnosis *diagnosis);

#endif
