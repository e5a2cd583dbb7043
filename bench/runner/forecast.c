#include "bench/runner/forecast.h"

#include "bench/runner/progress.h"
#include "bench/tables.h"

#include <inttypes.h>

void kb_announce(FILE *stream, const char *path, const kb_agenda *agenda,
                 const kb_campaign *campaign)
{
    const uint64_t total = agenda->suite->experiment_count * agenda->suite->runs;
    const double seconds = kb_campaign_most_seconds(campaign);
    fprintf(stream, "%s: %" PRIu64 " of %" PRIu64 " runs to do", path, agenda->schedule.remaining,
            total);
    if (agenda->again_count > 0)
        fprintf(stream, " (%zu again%s)", agenda->again_count,
                agenda->continues ? ", left from last time" : "");
    if (agenda->schedule.remaining > 0)
        fprintf(stream, ", %zu at a time", kb_campaign_crew_size(campaign));
    if (seconds > 0)
        fprintf(stream, ", in %s of planning at most", kb_span_of(seconds).text);
    fputc('\n', stream);
}

kb_status kb_print_forecast(const char *path, const kb_agenda *agenda, const kb_campaign *campaign,
                            kb_store *store, kb_error *error)
{
    (void)store;
    const kb_suite *suite = agenda->suite;
    kb_table table = {.column_count = 4};
    for (const char *const *name = (const char *[]){"problem", "planner", "stored", "to do", NULL};
         *name; name++)
        kb_table_add(&table, kb_value_text(*name));
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_standing *standing = &agenda->standings[i];
        kb_table_add(&table, kb_value_text(suite->experiments[i].problem->problem.name));
        kb_table_add(&table, kb_value_text(suite->experiments[i].planner));
        kb_table_add(&table, kb_value_count(standing->kept + standing->again));
        kb_table_add(&table, kb_value_count(kb_schedule_count(&agenda->schedule, i)));
    }
    const kb_status status = kb_print_table(&table, KB_FORMAT_TABLE, error);
    if (status == KB_OK)
        kb_announce(stdout, path, agenda, campaign);
    kb_table_free(&table);
    return status;
}
