#include "bench/cluster/slurm.h"

#include "core/base/array.h"
#include "core/system/process.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ARRAY_LIMIT = 1001, OWN_WORDS = 16 };

/* `output` may be NULL. */
static kb_status run(const char *const *words, kb_text *output, kb_error *error)
{
    kb_process process = {0};
    const int cause = kb_process_run(words, NULL, &process);
    kb_text *said = &process.messages;
    while (said->size > 0 && said->data[said->size - 1] == '\n')
        said->data[--said->size] = '\0';

    kb_status status = KB_OK;
    if (cause != 0)
        status = kb_fail(error, KB_FAILED, "cannot run %s: %s", words[0], strerror(cause));
    else if (process.ending != 0)
        status = kb_fail(error, KB_FAILED, "%s failed: %s", words[0],
                         said->size > 0 ? said->data : "it did not say why");
    if (output)
        *output = process.output;
    else
        kb_text_free(&process.output);
    kb_text_free(said);
    return status;
}

kb_status kb_slurm_check(kb_error *error)
{
    /* A user's defaults that would hide our jobs from squeue, or make sbatch wait for them. */
    static const char *const defaults[] = {"SQUEUE_ACCOUNT",   "SQUEUE_FORMAT2", "SQUEUE_LICENSES",
                                           "SQUEUE_PARTITION", "SQUEUE_QOS",     "SQUEUE_USERS",
                                           "SBATCH_WAIT"};
    for (size_t i = 0; i < KB_COUNT(defaults); i++)
        unsetenv(defaults[i]);
    /* sbatch alone reads the first of these, and squeue must look where the jobs have gone. */
    const char *cluster = getenv("SBATCH_CLUSTERS");
    if (cluster && setenv("SLURM_CLUSTERS", cluster, false) != 0)
        return kb_fail_memory(error);

    for (const char *const *name = (const char *[]){"sbatch", "squeue", NULL}; *name; name++) {
        if (!kb_process_exists(*name))
            return kb_fail(error, KB_FAILED,
                           "--slurm needs %s, which is not on the PATH; with another scheduler, "
                           "use --shard",
                           *name);
    }
    return KB_OK;
}

/* The smaller of `limit` and the number after `name`, if the text has one. */
static size_t lower_to(size_t limit, const char *text, const char *name)
{
    const char *at = strstr(text, name);
    if (!at)
        return limit;
    at += strlen(name);
    const size_t number = strtoul(at + strspn(at, " ="), NULL, 10);
    return number > 0 && number < limit ? number : limit;
}

size_t kb_slurm_array_limit(void)
{
    kb_text config = {0};
    kb_error unused;
    size_t limit = SIZE_MAX;
    if (run((const char *[]){"scontrol", "show", "config", NULL}, &config, &unused) == KB_OK) {
        limit = lower_to(limit, kb_text_string(&config), "MaxArraySize");
        limit = lower_to(limit, kb_text_string(&config), "max_array_tasks");
    }
    kb_text_free(&config);
    return limit == SIZE_MAX ? DEFAULT_ARRAY_LIMIT : limit;
}

/* Whether the user gives an option that starts with one of `words`, or sets one as a variable. */
static bool is_given(const kb_slurm_settings *settings, const char *const *words)
{
    for (; *words; words++) {
        for (size_t i = 0; i < settings->option_count; i++) {
            if (strncmp(settings->options[i], *words, strlen(*words)) == 0)
                return true;
        }
        if (**words != '-' && getenv(*words))
            return true;
    }
    return false;
}

/* sbatch refuses --mem beside --mem-per-cpu, where otherwise the later option wins. */
static bool asks_for_memory(const kb_slurm_settings *settings)
{
    return is_given(settings, (const char *[]){"--mem-per", "SBATCH_MEM_PER_CPU", NULL});
}

/* Likewise --threads-per-core beside --hint, and the others say the same in their own way. */
bool kb_slurm_asks_for_cores(const kb_slurm_settings *settings)
{
    return !is_given(settings, (const char *[]){"--hi", "--threads", "-B", "--extra-node", NULL});
}

/* NULL if memory ran out. */
static const char **sbatch_words(const kb_submission *s, kb_document *memory)
{
    const char **words =
        kb_document_allocate(memory, s->settings->option_count + OWN_WORDS, sizeof *words);
    if (!words)
        return NULL;
    size_t count = 0;
    words[count++] = "sbatch";
    words[count++] = kb_document_printf(memory, "--time=%" PRIu64, s->request.minutes);
    words[count++] = kb_document_printf(memory, "--cpus-per-task=%" PRIu64, s->request.cpus);
    if (!asks_for_memory(s->settings))
        words[count++] = kb_document_printf(memory, "--mem=%" PRIu64 "M", s->request.mebibytes);
    words[count++] = "--ntasks=1"; /* or the next may make a task of each thread */
    if (kb_slurm_asks_for_cores(s->settings))
        words[count++] = "--threads-per-core=1"; /* Slurm's CPUs are otherwise hardware threads */
    for (size_t i = 0; i < s->settings->option_count; i++)
        words[count++] = s->settings->options[i];
    words[count++] = "--parsable"; /* first, since an option that lacks its value takes this one */
    words[count++] = "--output=/dev/null";
    words[count++] = kb_document_printf(memory, "--job-name=%s", s->job_name);
    words[count++] = kb_document_printf(memory, "--array=0-%zu", s->tasks - 1);
    words[count++] = kb_document_printf(memory, "%s/task.sh", s->snapshot);
    words[count++] = kb_document_printf(memory, "%s/kinobench", s->snapshot);
    words[count++] = s->array;
    while (count > 0) {
        if (!words[--count])
            return NULL;
    }
    return words;
}

kb_status kb_slurm_submit(const kb_submission *submission, kb_error *error)
{
    kb_document memory = {0};
    const char **words = sbatch_words(submission, &memory);
    const kb_status status = words ? run(words, NULL, error) : kb_fail_memory(error);
    kb_document_free(&memory);
    return status;
}

/* A state that is not known here counts as queued, which can only make us wait. */
static bool is_final(const char *state)
{
    static const char *const states[] = {
        "BOOT_FAIL",     "CANCELLED", "COMPLETED", "DEADLINE", "FAILED",
        "OUT_OF_MEMORY", "NODE_FAIL", "PREEMPTED", "TIMEOUT",  NULL};
    return kb_find_name(state, kb_name_in_array, states) >= 0;
}

static bool read_sighting(char *line, kb_sighting *task)
{
    task->job_name = strsep(&line, "|");
    const char *index = strsep(&line, "|");
    task->state = strsep(&line, "|");
    task->reason = line;
    if (!line)
        return false;
    char *end = NULL;
    task->task = strtoul(index, &end, 10);
    task->ended = is_final(task->state);
    if (!isdigit((unsigned char)*index) || *end != '\0')
        task->task = KB_EVERY_TASK;
    return true;
}

kb_status kb_slurm_look(const char *job_names,
                        void (*visit)(void *context, const kb_sighting *task), void *context,
                        kb_error *error)
{
    const char *const words[] = {"squeue",  "--noheader",   "--all",
                                 "--array", "--states=all", "--format=%j|%K|%T|%r",
                                 "--name",  job_names,      NULL};
    kb_text listing = {0};
    const kb_status status = run(words, &listing, error);
    for (char *rest = listing.data; status == KB_OK && rest;) {
        kb_sighting task;
        if (read_sighting(strsep(&rest, "\n"), &task))
            visit(context, &task);
    }
    kb_text_free(&listing);
    return status;
}
