#include "solve/job/driver.h"

#include <stdlib.h>

typedef struct planner_driver {
    kb_driver driver;
    kb_searcher *searcher;
    bool moved; /* its start, since the run began */
} planner_driver;

static void read_report(planner_driver *d)
{
    kb_report *report = &d->driver.report;
    kb_searcher_report(d->searcher, report);
    if (d->moved && !kb_searcher_best(d->searcher, report))
        report->plan_count = 0;
}

static kb_status change(kb_driver *driver, unsigned changes, kb_error *error)
{
    planner_driver *d = (planner_driver *)driver;
    KB_TRY(kb_searcher_prepare(d->searcher, changes, error));
    d->moved |= (changes & KB_NEW_START) != 0;
    driver->over = false;
    read_report(d);
    return KB_OK;
}

static kb_status start(kb_driver *driver, kb_error *error)
{
    return change(driver, 0, error);
}

static kb_status advance(kb_driver *driver, uint64_t max_iterations, kb_error *error)
{
    planner_driver *d = (planner_driver *)driver;
    const uint64_t before = driver->report.iterations;
    const bool was_preparing = driver->report.preparing;
    KB_TRY(d->searcher->algorithm->advance(d->searcher->planner, max_iterations, error));
    read_report(d);
    driver->over = !was_preparing && driver->report.iterations == before;
    return KB_OK;
}

static void destroy(kb_driver *driver)
{
    free(driver);
}

kb_status kb_planner_driver_create(const kb_driver_setup *setup, kb_driver **driver,
                                   kb_error *error)
{
    planner_driver *d = malloc(sizeof *d);
    if (!d)
        return kb_fail_memory(error);
    *d =
        (planner_driver){{.start = start, .advance = advance, .destroy = destroy, .change = change},
                         .searcher = setup->searcher};
    *driver = &d->driver;
    return KB_OK;
}
