#include "bench/reproduction/page.h"

#include "bench/reproduction/tables.h"
#include "core/base/array.h"
#include "results/tables/query.h"

#include <stdlib.h>

extern const kb_embedded kb_reproduction_files[];

typedef struct page_writer {
    kb_evidence *evidence;
    const kb_reproduction *paper;
    const char *source;
    const kb_table *caveats;
    kb_text *out;
    kb_error *error;
} page_writer;

static void write_text(kb_text *out, const char *before, const char *text, const char *after)
{
    kb_text_printf(out, "%s", before);
    for (const char *end = text + strlen(text); text < end;) {
        const kb_character c = kb_take_character(&text, end);
        if (c.code < 128 && strchr("<>&\"", (int)c.code))
            kb_text_printf(out, "&#%u;", (unsigned)c.code);
        else if (kb_is_control(c))
            kb_text_printf(out, " ");
        else
            kb_text_append(out, c.bytes, c.size);
    }
    kb_text_printf(out, "%s", after);
}

static void write_cell(kb_text *out, const kb_table *table, size_t row, size_t column,
                       bool is_verdict)
{
    const kb_value *cell = kb_table_cell(table, row, column);
    const char *text = kb_table_text(table, row, column);
    if (row == 0) {
        write_text(out, "<th>", text, "</th>");
    } else if (is_verdict) {
        write_text(out, "<td data-verdict=\"", text, "\">");
        write_text(out, "", text, "</td>");
    } else if (cell->type == KB_VALUE_INTEGER) {
        write_text(out, "<td>", kb_integer_digits(cell->integer).text, "</td>");
    } else if (cell->type == KB_VALUE_REAL) {
        kb_text_printf(out, "<td>%.6g</td>", cell->real);
    } else {
        write_text(out, "<td>", cell->type == KB_VALUE_NULL ? "-" : text, "</td>");
    }
}

static void write_table(kb_text *out, const kb_table *table, bool of_claims)
{
    kb_text_printf(out, "<div class=\"scrolls\"><table>\n");
    for (size_t row = 0; row < kb_table_height(table); row++) {
        const bool continues = of_claims && !*kb_table_text(table, row, 0);
        size_t span = 1;
        while (of_claims && row + span < kb_table_height(table) &&
               !*kb_table_text(table, row + span, 0))
            span++;
        kb_text_printf(out, "<tr%s>", continues ? " class=\"continues\"" : "");
        if (span > 1 && !continues) {
            kb_text_printf(out, "<td rowspan=\"%zu\">", span);
            write_text(out, "", kb_table_text(table, row, 0), "</td>");
        }
        for (size_t column = continues || span > 1; column < table->column_count; column++)
            write_cell(out, table, row, column, of_claims && column + 1 == table->column_count);
        kb_text_printf(out, "</tr>\n");
    }
    kb_text_printf(out, "</table></div>\n");
}

static kb_status write_claims(const page_writer *in)
{
    kb_table table;
    const kb_status status = kb_claims_table(in->evidence, in->paper, false, &table, in->error);
    if (status == KB_OK) {
        kb_blank_repeated_claims(&table);
        write_table(in->out, &table, true);
    }
    kb_table_free(&table);
    for (size_t i = 0; i < in->paper->claim_count; i++) {
        if (in->paper->claims[i].note)
            write_text(in->out, "<p>", in->paper->claims[i].note, "</p>\n");
    }
    return status;
}

static kb_status write_tables(const page_writer *in)
{
    for (size_t i = 0; i < in->paper->table_count; i++) {
        kb_table table;
        const kb_status status =
            kb_spec_table(in->evidence, &in->paper->tables[i], &table, in->error);
        write_text(in->out, i == 0 ? "<h2>Tables</h2>\n<h3>" : "<h3>", in->paper->tables[i].title,
                   "</h3>\n");
        if (status == KB_OK)
            write_table(in->out, &table, false);
        kb_table_free(&table);
        KB_TRY(status);
    }
    return KB_OK;
}

/* As an image's address, an SVG shares no ids or styles with the others. */
static void write_image(kb_text *out, const kb_text *svg, const char *caption)
{
    /* It has no size of its own. At 4/3 of its box, its text is about as large as the page's. */
    static const char box[] = "viewBox=\"0 0 ";
    const char *size = strstr(kb_text_string(svg), box);
    kb_text_printf(out, "<img");
    if (size)
        kb_text_printf(out, " width=\"%.0f\"", strtod(size + strlen(box), NULL) * 4 / 3);
    write_text(out, " alt=\"", caption, "\" src=\"data:image/svg+xml,");
    for (size_t i = 0; i < svg->size; i++) {
        const unsigned char c = (unsigned char)svg->data[i];
        if (c >= ' ' && c < 127 && !strchr("%#&\"<>", c))
            kb_text_append(out, &c, 1);
        else
            kb_text_printf(out, "%%%02X", c);
    }
    kb_text_printf(out, "\">");
}

/* A figure may name the labels of other scales too. Those go to the end, and are left out. */
static void keep_present(const kb_series_list *list, bool of_planners, kb_words *words)
{
    size_t kept = 0;
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i];
        kb_filter filter = {0};
        kb_error absence;
        *(of_planners ? &filter.planners : &filter.problems) = (kb_words){&word, 1};
        if (kb_filter_check(&filter, list, &absence) == KB_OK) {
            words->items[i] = words->items[kept];
            words->items[kept++] = word;
        }
    }
    words->count = kept > 0 ? kept : words->count;
}

static kb_status write_figure(const page_writer *in, size_t index)
{
    const kb_figure_spec *figure = &in->paper->presentation.figures[index];
    kb_evidence *from = in->evidence;
    kb_figure_options options = figure->options;
    kb_drawing drawing = {0};
    options.log = from->log;
    keep_present(from->series, false, &options.problems);
    keep_present(from->series, true, &options.planners);
    const kb_status status =
        from->series->count == 0
            ? kb_fail(in->error, KB_BAD_INPUT, "the database has none of this paper's runs")
            : kb_figure_draw(from->store, from->series, figure->kind, &options, &drawing,
                             in->error);
    kb_text_printf(in->out, "%s<figure>", index == 0 ? "<h2>Figures</h2>\n" : "");
    if (status == KB_OK) {
        write_image(in->out, &drawing.image, in->paper->captions[index]);
    } else if (status == KB_BAD_INPUT) {
        write_text(in->out, "<p class=\"note\">Not drawn: ", in->error->message, "</p>");
        kb_log_warning(from->log, "%s is not drawn: %s", figure->name, in->error->message);
        from->has_gaps = true;
    }
    write_text(in->out, "<figcaption>", in->paper->captions[index], "</figcaption></figure>\n");
    kb_drawing_free(&drawing);
    return status == KB_BAD_INPUT ? KB_OK : status;
}

static bool is_slot(const char *slot, const char *name)
{
    return strncmp(slot, name, strlen(name)) == 0;
}

static kb_status fill_slot(const page_writer *in, const char *slot)
{
    if (is_slot(slot, "claims"))
        return write_claims(in);
    if (is_slot(slot, "tables"))
        return write_tables(in);
    for (size_t i = 0; is_slot(slot, "figures") && i < in->paper->presentation.figure_count; i++)
        KB_TRY(write_figure(in, i));
    for (size_t i = 0; is_slot(slot, "caveats") && i < in->caveats->cell_count; i++)
        write_text(in->out, "<li>", kb_table_text(in->caveats, i, 0), "</li>\n");
    const char *const texts[][2] = {
        {"title", in->paper->title}, {"about", in->paper->about}, {"source", in->source}};
    for (size_t i = 0; i < KB_COUNT(texts); i++) {
        if (is_slot(slot, texts[i][0]))
            write_text(in->out, "", texts[i][1], "");
    }
    return KB_OK;
}

kb_status kb_reproduction_page(kb_evidence *evidence, const kb_reproduction *paper,
                               const char *source, const kb_table *caveats, kb_text *page,
                               kb_error *error)
{
    const page_writer in = {evidence, paper, source, caveats, page, error};
    const char *rest = kb_embedded_find(kb_reproduction_files, "page.html")->text;
    for (const char *mark; (mark = strstr(rest, "{{")); rest = mark + strcspn(mark, "}") + 2) {
        kb_text_append(page, rest, (size_t)(mark - rest));
        KB_TRY(fill_slot(&in, mark + 2));
    }
    kb_text_printf(page, "%s", rest);
    return page->failed || caveats->failed ? kb_fail_memory(error) : KB_OK;
}
