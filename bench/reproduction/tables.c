#include "bench/reproduction/tables.h"

#include "core/base/array.h"
#include "results/tables/query.h"
#include "results/tables/rounding.h"

/* Shares are in percent, with a decimal if under 1. Others have three digits, or all that are
 * before the point. */
static void write_number(kb_text *out, double number, const kb_estimand *of)
{
    if (isinf(number))
        kb_text_printf(out, "%s∞", number < 0 ? "-" : "");
    else if (of->statistic == KB_SHARE && number != 0 && fabs(number) < 0.0095)
        kb_text_printf(out, "%.1f", 100 * number);
    else if (of->statistic == KB_SHARE)
        kb_text_printf(out, "%.0f", (number < 0 ? -1 : 1) * kb_percent(fabs(number)));
    else
        kb_text_printf(out, "%s", number == 0 ? "0" : kb_rounded(number, 3).text);
}

static void write_ours(kb_text *out, const kb_estimand *of, const kb_result *result)
{
    const kb_estimate at = result->estimate, bound = result->bound;
    const bool is_bound = isnan(at.value), from_below = bound.low > 0;
    if (is_bound && !from_below && !isfinite(bound.high)) {
        kb_text_printf(out, "-");
        return;
    }
    kb_text_printf(out, "%s", !is_bound ? "" : from_below ? "> " : "< ");
    write_number(out, !is_bound ? at.value : from_below ? bound.low : bound.high, of);
    kb_text_printf(out, "%s", of->statistic == KB_SHARE ? "%" : "");
    if (at.low < at.high) {
        kb_text_printf(out, " [");
        write_number(out, at.low, of);
        kb_text_printf(out, ", ");
        write_number(out, at.high, of);
        kb_text_printf(out, "]");
    }
    if (result->counted < result->values)
        kb_text_printf(out, ", of %zu in %zu", result->counted, result->values);
}

static void write_given(kb_text *out, const char *before, double number, const kb_estimand *of)
{
    const bool is_share = of->statistic == KB_SHARE;
    kb_text_printf(out, "%s%.10g%s", before, is_share ? 100 * number : number, is_share ? "%" : "");
}

static void write_claimed(kb_text *out, const kb_estimand *of)
{
    const bool has_above = !isnan(of->above), has_below = !isnan(of->below);
    if (!isnan(of->paper)) {
        write_given(out, "", of->paper, of);
        return;
    }
    if (has_above)
        write_given(out, has_below ? "" : "above ", of->above, of);
    if (has_below)
        write_given(out, has_above ? " to " : "below ", of->below, of);
}

static void take_cell(kb_table *table, kb_text *cell)
{
    kb_table_add(table, kb_value_text(kb_text_string(cell)));
    table->failed |= cell->failed;
    kb_text_free(cell);
}

static void add_readable_numbers(kb_table *table, const kb_estimand *of, const kb_result *result)
{
    kb_text cell = {0};
    write_claimed(&cell, of);
    take_cell(table, &cell);
    write_ours(&cell, of, result);
    take_cell(table, &cell);
}

static void add_numbers(kb_table *table, const kb_estimand *of, const kb_result *result)
{
    const kb_estimate at = result->estimate;
    const double numbers[] = {of->paper, of->above, of->below, at.value, at.low, at.high};
    for (size_t i = 0; i < KB_COUNT(numbers); i++)
        kb_table_add(table, kb_value_number(numbers[i]));
}

kb_status kb_claims_table(kb_evidence *evidence, const kb_reproduction *paper, bool for_programs,
                          kb_table *table, kb_error *error)
{
    static const char *const data[] = {"claim",    "case",      "paper", "above",   "below", "ours",
                                       "ours_low", "ours_high", "runs",  "verdict", NULL};
    static const char *const readable[] = {"claim", "case",       "paper", "ours",
                                           "runs",  "reproduced", NULL};
    *table = (kb_table){0};
    kb_table_name_columns(table, for_programs ? data : readable);
    for (const kb_claim *claim = paper->claims; claim < paper->claims + paper->claim_count;
         claim++) {
        for (size_t i = 0; i < claim->case_count; i++) {
            const kb_estimand *estimand = &claim->cases[i];
            kb_result result;
            KB_TRY(kb_estimate_from(evidence, estimand, &result, error));
            kb_table_add(table, kb_value_text(claim->text));
            kb_table_add(table, kb_value_text(estimand->label));
            (for_programs ? add_numbers : add_readable_numbers)(table, estimand, &result);
            kb_table_add(table, kb_value_count(result.runs));
            kb_table_add(table, kb_value_text(kb_verdict_on(estimand, &result)));
        }
    }
    return table->failed ? kb_fail_memory(error) : KB_OK;
}

void kb_blank_repeated_claims(kb_table *table)
{
    for (size_t row = kb_table_height(table) - 1; row > 1; row--) {
        kb_value *cell = kb_table_cell(table, row, 0);
        if (strcmp(cell->bytes, kb_table_text(table, row - 1, 0)) == 0)
            ((char *)cell->bytes)[cell->size = 0] = '\0';
    }
}

kb_status kb_spec_table(kb_evidence *evidence, const kb_table_spec *spec, kb_table *table,
                        kb_error *error)
{
    if (spec->sql)
        return kb_yaml_blame(spec->sql, kb_query(evidence->store, spec->sql->text, table, error),
                             error);
    const size_t width = spec->columns.count;
    *table = (kb_table){.column_count = 1 + width};
    kb_table_add(table, kb_value_text(""));
    for (size_t i = 0; i < width; i++)
        kb_table_add(table, kb_value_text(spec->columns.items[i]));
    for (size_t i = 0; i < spec->rows.count * width; i++) {
        const kb_estimand *estimand = &spec->cells[i];
        kb_result result;
        kb_text cell = {0};
        KB_TRY(kb_estimate_from(evidence, estimand, &result, error));
        if (i % width == 0)
            kb_table_add(table, kb_value_text(spec->rows.items[i / width]));
        write_ours(&cell, estimand, &result);
        if (!isnan(estimand->paper)) {
            write_given(&cell, " (", estimand->paper, estimand);
            kb_text_printf(&cell, ")");
        }
        take_cell(table, &cell);
    }
    return table->failed ? kb_fail_memory(error) : KB_OK;
}
