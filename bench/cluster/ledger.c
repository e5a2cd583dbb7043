#include "bench/cluster/ledger.h"
#include "problems/corrections.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>
#include <unistd.h>

kb_file_path kb_ledger_array_path(const kb_ledger *ledger, const kb_array *array)
{
    return kb_file_path_printf("%s/array-%" PRIu64, ledger->folder.text, array->number);
}

kb_file_path kb_ledger_snapshot_path(const kb_ledger *ledger, const kb_edition *edition)
{
    return kb_file_path_printf("%s/snapshot-%" PRIu64, ledger->folder.text, edition->number);
}

/* Whether `name` is a number with that text around it. */
static bool is_numbered(const char *name, const char *before, const char *after, uint64_t *number)
{
    if (strncmp(name, before, strlen(before)) != 0)
        return false;
    char *end = NULL;
    *number = strtoull(name + strlen(before), &end, 10);
    return end != name + strlen(before) && strcmp(end, after) == 0;
}

typedef kb_status entry_visitor(kb_ledger *ledger, kb_array *array, const char *name,
                                kb_error *error);

/* Of the array's folder, or of the spool's if that is NULL. */
static kb_status each_entry(kb_ledger *ledger, kb_array *array, entry_visitor *visit,
                            kb_error *error)
{
    const kb_file_path path = array ? kb_ledger_array_path(ledger, array) : ledger->folder;
    DIR *listing = opendir(path.text);
    if (!listing)
        return kb_fail(error, KB_FAILED, "cannot read %s: %s", path.text, strerror(errno));
    kb_status status = KB_OK;
    for (const struct dirent *entry; status == KB_OK && (entry = readdir(listing));)
        status = visit(ledger, array, entry->d_name, error);
    closedir(listing);
    return status;
}

/* The search starts after the last match, which is where an unchanged suite has the next. */
static void match_experiments(const kb_suite *suite, kb_edition *edition)
{
    const size_t count = suite->seed == edition->snapshot.seed ? suite->experiment_count : 0;
    for (size_t i = 0, next = 0; i < edition->snapshot.experiment_count; i++) {
        const kb_experiment_key *key = &edition->snapshot.keys[i];
        edition->today[i] = KB_NO_EXPERIMENT;
        for (size_t tried = 0; tried < count && edition->today[i] == KB_NO_EXPERIMENT; tried++) {
            const kb_experiment *e = &suite->experiments[next];
            if (strcmp(e->hash, key->hash) == 0 && strcmp(e->planner, key->planner) == 0 &&
                strcmp(e->problem->problem.name, key->problem) == 0 &&
                kb_last_correction(e->problem, e->replays) <= edition->snapshot.corrections)
                edition->today[i] = (uint32_t)next;
            next = (next + 1) % count;
        }
    }
}

static kb_status find_edition(kb_ledger *ledger, uint64_t number, const kb_edition **found,
                              kb_error *error)
{
    for (*found = ledger->editions; *found; *found = (*found)->next) {
        if ((*found)->number == number)
            return KB_OK;
    }
    kb_edition *edition = kb_document_allocate(&ledger->memory, 1, sizeof *edition);
    if (!edition)
        return kb_fail_memory(error);
    *edition = (kb_edition){.next = ledger->editions, .number = number};
    KB_TRY(kb_snapshot_load(kb_ledger_snapshot_path(ledger, edition).text, &edition->snapshot,
                            &ledger->memory, error));
    edition->today = kb_document_allocate(&ledger->memory, edition->snapshot.experiment_count,
                                          sizeof *edition->today);
    if (!edition->today)
        return kb_fail_memory(error);
    match_experiments(ledger->suite, edition);
    *found = ledger->editions = edition;
    return KB_OK;
}

kb_status kb_ledger_add_edition(kb_ledger *ledger, const kb_edition **edition, kb_error *error)
{
    const kb_edition fresh = {.number = ++ledger->last_number};
    KB_TRY(kb_snapshot_take(kb_ledger_snapshot_path(ledger, &fresh).text, ledger->suite, error));
    return find_edition(ledger, fresh.number, edition, error);
}

const kb_array *kb_ledger_holder(const kb_ledger *ledger, size_t experiment, uint64_t trial)
{
    return ledger->holders[experiment * ledger->suite->runs + trial - 1];
}

/* NULL if today's suite has no such run. */
static const kb_array **holder_of(const kb_ledger *ledger, const kb_array *array, size_t place)
{
    const kb_run_place run = array->order.runs[place];
    const uint32_t experiment = array->edition->today[run.experiment];
    if (experiment == KB_NO_EXPERIMENT || run.trial > ledger->suite->runs)
        return NULL;
    return &ledger->holders[experiment * ledger->suite->runs + run.trial - 1];
}

bool kb_ledger_owes(const kb_ledger *ledger, const kb_array *array, size_t place)
{
    const kb_run_place run = array->order.runs[place];
    const kb_array **holder = holder_of(ledger, array, place);
    return holder && *holder == array &&
           kb_schedule_has(ledger->schedule, array->edition->today[run.experiment], run.trial);
}

static kb_status note_stored(kb_ledger *ledger, kb_array *array, const char *name, kb_error *error)
{
    (void)ledger, (void)error;
    uint64_t place;
    if (is_numbered(name, "", ".stored", &place) && place < array->order.run_count)
        array->stored[place] = true;
    return KB_OK;
}

/* A run that was stored and is wanted again, as by --redo, is owed by no array. */
static kb_status load_array(kb_ledger *ledger, uint64_t number, kb_error *error)
{
    kb_document *memory = &ledger->memory;
    kb_array *array = kb_document_allocate(memory, 1, sizeof *array);
    if (!array)
        return kb_fail_memory(error);
    array->number = number;
    KB_TRY(kb_order_load(kb_ledger_array_path(ledger, array).text, &array->order, memory, error));
    KB_TRY(find_edition(ledger, array->order.snapshot, &array->edition, error));
    array->stored = kb_document_allocate(memory, array->order.run_count, sizeof *array->stored);
    array->tasks =
        kb_document_allocate(memory, kb_order_tasks(&array->order), sizeof *array->tasks);
    if (!array->stored || !array->tasks)
        return kb_fail_memory(error);
    KB_TRY(each_entry(ledger, array, note_stored, error));

    for (size_t place = 0; place < array->order.run_count; place++) {
        const kb_array **holder = holder_of(ledger, array, place);
        if (holder)
            *holder = array->stored[place] ? NULL : array;
    }
    *(ledger->newest ? &ledger->newest->next : &ledger->arrays) = array;
    ledger->newest = array;
    return KB_OK;
}

kb_status kb_ledger_add_array(kb_ledger *ledger, const kb_edition *edition, const kb_order *order,
                              kb_array **array, kb_error *error)
{
    const kb_array fresh = {.number = ++ledger->last_number};
    const kb_file_path path = kb_ledger_array_path(ledger, &fresh);
    uint64_t token = 0;
    if (getrandom(&token, sizeof token, 0) != sizeof token)
        return kb_fail(error, KB_FAILED, "cannot name a job: %s", strerror(errno));
    char name[32];
    snprintf(name, sizeof name, "kinobench-%016" PRIx64, token);
    kb_order named = *order;
    named.job_name = name;
    named.snapshot = edition->number;

    KB_TRY(kb_make_folder(path.text, error));
    KB_TRY(kb_order_save(path.text, &named, error));
    KB_TRY(load_array(ledger, fresh.number, error));
    *array = ledger->newest;
    return KB_OK;
}

static kb_status store_result(kb_ledger *ledger, kb_array *array, size_t place,
                              const kb_node_result *result, kb_error *error)
{
    const kb_run_place run = array->order.runs[place];
    kb_build build = result->build;
    build.corrections = array->edition->snapshot.corrections;
    KB_TRY(kb_store_collect_run(ledger->store, &array->edition->snapshot.keys[run.experiment],
                                &build, &result->run, error));
    array->stored[place] = true;
    if (!holder_of(ledger, array, place))
        return KB_OK;
    kb_schedule_skip(ledger->schedule, array->edition->today[run.experiment], run.trial);
    ledger->collected++;
    ledger->failures +=
        result->run.status != KB_RUN_SOLVED && result->run.status != KB_RUN_UNSOLVED;
    return KB_OK;
}

/* The file stays, under another name, to tell a requeued task that the run is done. */
static kb_status collect_entry(kb_ledger *ledger, kb_array *array, const char *name,
                               kb_error *error)
{
    uint64_t place;
    if (!is_numbered(name, "", ".run", &place) || place >= array->order.run_count)
        return KB_OK;
    const kb_file_path folder = kb_ledger_array_path(ledger, array);
    const kb_file_path path = kb_file_path_printf("%s/%s", folder.text, name);
    const kb_file_path spent = kb_file_path_printf("%s/%" PRIu64 ".stored", folder.text, place);
    kb_document memory = {0};
    kb_node_result result;
    kb_status status = kb_node_result_load(path.text, &result, &memory, error);
    if (status == KB_BAD_INPUT) {
        kb_log_warning(ledger->log, "%s; its run counts as lost", error->message);
        unlink(path.text);
        status = KB_OK;
    } else if (status == KB_OK) {
        status = store_result(ledger, array, place, &result, error);
        if (status == KB_OK && (rename(path.text, spent.text) != 0 || truncate(spent.text, 0) != 0))
            status = kb_fail(error, KB_FAILED, "cannot rename %s: %s", path.text, strerror(errno));
    }
    kb_document_free(&memory);
    return status;
}

kb_status kb_ledger_collect(kb_ledger *ledger, kb_error *error)
{
    for (kb_array *array = ledger->arrays; array; array = array->next) {
        if (memchr(array->stored, false, array->order.run_count))
            KB_TRY(each_entry(ledger, array, collect_entry, error));
    }
    return KB_OK;
}

static kb_status note_number(kb_ledger *ledger, kb_array *unused, const char *name, kb_error *error)
{
    (void)unused, (void)error;
    uint64_t number;
    if ((is_numbered(name, "array-", "", &number) || is_numbered(name, "snapshot-", "", &number)) &&
        number > ledger->last_number)
        ledger->last_number = number;
    return KB_OK;
}

/* Children inherit the lock, so an sbatch whose submitter was killed has its job in the queue
 * before the next submitter looks. Not every file system has locks. */
static kb_status take_lock(kb_ledger *ledger, kb_error *error)
{
    const kb_file_path path = kb_file_path_printf("%s/lock", ledger->folder.text);
    ledger->lock = open(path.text, O_RDWR | O_CREAT, 0666);
    if (ledger->lock < 0)
        return kb_fail(error, KB_FAILED, "cannot open %s: %s", path.text, strerror(errno));
    if (flock(ledger->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        kb_log_warning(ledger->log, "waiting for an earlier command to let go of %s", path.text);
        flock(ledger->lock, LOCK_EX);
    }
    return KB_OK;
}

kb_status kb_ledger_open(kb_ledger *ledger, const char *path, kb_error *error)
{
    char database[PATH_MAX];
    ledger->lock = -1;
    if (!realpath(path, database))
        return kb_fail(error, KB_FAILED, "%s: %s", path, strerror(errno));
    ledger->folder = kb_file_path_printf("%s-slurm", database);
    KB_TRY(kb_make_folder(ledger->folder.text, error));
    KB_TRY(take_lock(ledger, error));
    ledger->holders =
        kb_document_allocate(&ledger->memory, ledger->suite->experiment_count * ledger->suite->runs,
                             sizeof *ledger->holders);
    if (!ledger->holders)
        return kb_fail_memory(error);

    KB_TRY(each_entry(ledger, NULL, note_number, error));
    for (uint64_t number = 1; number <= ledger->last_number; number++) {
        const kb_file_path folder = kb_ledger_array_path(ledger, &(kb_array){.number = number});
        if (access(kb_file_path_printf("%s/order", folder.text).text, F_OK) == 0)
            KB_TRY(load_array(ledger, number, error));
    }
    return KB_OK;
}

static int remove_file(const char *path, const struct stat *file, int type, struct FTW *where)
{
    (void)file, (void)type, (void)where;
    remove(path);
    return 0;
}

/* Orders go first and snapshots last, so what an interruption leaves can still be read. */
static void remove_spool(const kb_ledger *ledger)
{
    static const char *const parts[][2] = {{"array", "/order"}, {"array", ""}, {"snapshot", ""}};
    for (size_t part = 0; part < 3; part++) {
        for (uint64_t number = 1; number <= ledger->last_number; number++) {
            const kb_file_path path = kb_file_path_printf(
                "%s/%s-%" PRIu64 "%s", ledger->folder.text, parts[part][0], number, parts[part][1]);
            nftw(path.text, remove_file, 4, FTW_DEPTH | FTW_PHYS);
        }
    }
    unlink(kb_file_path_printf("%s/lock", ledger->folder.text).text);
}

void kb_ledger_close(kb_ledger *ledger, bool tidy)
{
    if (ledger->lock >= 0) {
        if (tidy)
            remove_spool(ledger);
        close(ledger->lock);
        rmdir(ledger->folder.text);
    }
    kb_document_free(&ledger->memory);
}
