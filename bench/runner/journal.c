#include "bench/runner/journal.h"

#include "core/base/array.h"
#include "core/base/text.h"
#include "problems/files/output_file.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* An entry is this, then for each plan its kb_plan and its numbers; or else one kb_cycle. */
typedef struct entry {
    size_t size;             /* of what follows */
    uint64_t earlier_rounds; /* that had counted when it was written */
    size_t plan_count;
    kb_improvement improvement; /* with a cost of NaN for none */
    bool is_cycle;
} entry;

kb_status kb_journal_open(kb_journal *journal, kb_error *error)
{
    *journal = (kb_journal){.plans = memfd_create("kinobench-plans", MFD_CLOEXEC)};
    void *shared = journal->plans < 0
                       ? MAP_FAILED
                       : mmap(NULL, sizeof(kb_journal_header), PROT_READ | PROT_WRITE,
                              MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return kb_fail(error, KB_FAILED, "cannot share memory with a run: %s", strerror(errno));
    journal->header = shared;
    journal->header->tally.rounds[0].goal_distance = NAN;
    return KB_OK;
}

void kb_journal_close(kb_journal *journal)
{
    if (journal->header)
        munmap(journal->header, sizeof(kb_journal_header));
    if (journal->plans >= 0)
        close(journal->plans);
    *journal = (kb_journal){.plans = -1};
}

/* A limit on the size of files holds for this one too, and is no fault of the run's. */
static bool write_whole(kb_journal *journal, const kb_text *bytes)
{
    const bool written = kb_write_all(journal->plans, bytes->data, bytes->size);
    if (!written && errno == EFBIG)
        journal->header->write_failure = errno;
    return written;
}

/* Frees the bytes. */
static kb_status append(kb_journal *journal, kb_text *bytes, kb_error *error)
{
    const bool written = !bytes->failed && write_whole(journal, bytes);
    kb_text_free(bytes);
    return written ? KB_OK : kb_fail_memory(error);
}

static kb_status add_plans(void *context, const kb_improvement *improvement, const kb_plan *plans,
                           size_t plan_count, kb_error *error)
{
    kb_journal *journal = context;
    entry head = {.earlier_rounds = journal->header->tally.round_count,
                  .plan_count = plan_count,
                  .improvement = improvement ? *improvement : (kb_improvement){.cost = NAN}};
    for (size_t i = 0; i < plan_count; i++)
        head.size += sizeof(kb_plan) + kb_plan_bytes(&plans[i]);

    kb_text bytes = {0};
    kb_text_append(&bytes, &head, sizeof head);
    for (size_t i = 0; i < plan_count; i++) {
        kb_text_append(&bytes, &plans[i], sizeof(kb_plan));
        kb_text_append(&bytes, plans[i].start, kb_plan_bytes(&plans[i]));
    }
    return append(journal, &bytes, error);
}

static kb_status add_failed_plan(void *context, const kb_plan *plan, kb_error *error)
{
    return add_plans(context, NULL, plan, 1, error);
}

static kb_status add_cycle(void *context, const kb_cycle *cycle, kb_error *error)
{
    kb_journal *journal = context;
    const entry head = {sizeof *cycle, journal->header->tally.round_count, .is_cycle = true};
    kb_text bytes = {0};
    kb_text_append(&bytes, &head, sizeof head);
    kb_text_append(&bytes, cycle, sizeof *cycle);
    return append(journal, &bytes, error);
}

kb_observer kb_journal_observer(kb_journal *journal)
{
    return (kb_observer){journal, add_plans, add_failed_plan, add_cycle};
}

static bool read_at(const kb_journal *journal, size_t *offset, void *bytes, size_t size)
{
    const bool whole = pread(journal->plans, bytes, size, (off_t)*offset) == (ssize_t)size;
    *offset += size;
    return whole;
}

static kb_status read_plan(const kb_journal *journal, size_t *offset, kb_plan *plan,
                           kb_error *error)
{
    kb_plan shape;
    if (read_at(journal, offset, &shape, sizeof shape)) {
        KB_TRY(kb_plan_reset(plan, shape.edge_count, shape.control_size, shape.state_size, error));
        plan->cost = shape.cost;
        if (read_at(journal, offset, plan->start, kb_plan_bytes(plan)))
            return KB_OK;
    }
    return kb_fail(error, KB_FAILED, "cannot read a run's plan back");
}

static kb_status read_cycle(const kb_journal *journal, size_t *offset, kb_findings *findings,
                            kb_error *error)
{
    if (!KB_RESERVE(findings->cycles, findings->cycle_capacity, findings->cycle_count + 1))
        return kb_fail_memory(error);
    if (!read_at(journal, offset, &findings->cycles[findings->cycle_count++], sizeof(kb_cycle)))
        return kb_fail(error, KB_FAILED, "cannot read a run's cycle back");
    return KB_OK;
}

kb_status kb_journal_read(const kb_journal *journal, kb_findings *findings, kb_error *error)
{
    const size_t end = (size_t)lseek(journal->plans, 0, SEEK_END);
    size_t offset = 0, last_plans = 0, plan_count = 0;
    entry head;
    while (read_at(journal, &offset, &head, sizeof head) && head.size <= end - offset &&
           head.earlier_rounds < journal->header->tally.round_count) {
        if (head.is_cycle) {
            KB_TRY(read_cycle(journal, &offset, findings, error));
            continue;
        }
        if (!isnan(head.improvement.cost)) {
            if (!KB_RESERVE(findings->improvements, findings->improvement_capacity,
                            findings->improvement_count + 1))
                return kb_fail_memory(error);
            findings->improvements[findings->improvement_count++] = head.improvement;
        }
        last_plans = offset;
        plan_count = head.plan_count;
        offset += head.size;
    }

    findings->plans = calloc(plan_count + 1, sizeof(kb_plan));
    if (!findings->plans)
        return kb_fail_memory(error);
    findings->plan_count = plan_count;
    for (size_t i = 0; i < plan_count; i++)
        KB_TRY(read_plan(journal, &last_plans, &findings->plans[i], error));
    return KB_OK;
}

void kb_findings_free(kb_findings *findings)
{
    for (size_t i = 0; i < findings->plan_count; i++)
        kb_plan_free(&findings->plans[i]);
    free(findings->plans);
    free(findings->improvements);
    free(findings->cycles);
    *findings = (kb_findings){0};
}
