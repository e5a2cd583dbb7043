#include "models/equations/graph.h"

#include "core/base/array.h"
#include "core/base/hash.h"

#include <stdlib.h>

static bool is_same(const kb_term_def *a, const kb_term_def *b)
{
    return a->operation == b->operation &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0 &&
           kb_lane_to_word(a->value) == kb_lane_to_word(b->value);
}

/* Where the term is in the table, or where it would go. An entry is a term plus 1, or 0. */
static kb_term *entry_of(const kb_graph *graph, const kb_term_def *def)
{
    uint64_t hash = kb_hash_number(kb_lane_to_word(def->value),
                                   (uint64_t)def->operands[0] << 32 | def->operands[1]);
    hash = kb_hash_number(hash, (uint64_t)def->operands[2] << 32 | def->operation);
    for (;; hash++) {
        kb_term *entry = &graph->table[hash & (graph->table_size - 1)];
        if (*entry == 0 || is_same(&graph->terms[*entry - 1], def))
            return entry;
    }
}

static bool make_room(kb_graph *graph)
{
    if (!KB_RESERVE(graph->terms, graph->capacity, graph->count + 1))
        return false;
    if (2 * graph->count < graph->table_size)
        return true;
    const size_t size = graph->table_size ? 4 * graph->table_size : 256;
    kb_term *table = calloc(size, sizeof *table);
    if (!table)
        return false;
    free(graph->table);
    graph->table = table;
    graph->table_size = size;
    for (kb_term term = 0; term < graph->count; term++)
        *entry_of(graph, &graph->terms[term]) = term + 1;
    return true;
}

static kb_term intern(kb_graph *graph, kb_term_def def)
{
    graph->failed = graph->failed || !make_room(graph);
    if (graph->failed)
        return KB_ZERO_TERM;
    kb_term *entry = entry_of(graph, &def);
    if (*entry == 0) {
        graph->terms[graph->count++] = def;
        *entry = (kb_term)graph->count;
    }
    return *entry - 1;
}

kb_status kb_graph_init(kb_graph *graph, kb_error *error)
{
    *graph = (kb_graph){0};
    kb_graph_constant(graph, 0);
    return graph->failed ? kb_fail_memory(error) : KB_OK;
}

void kb_graph_free(kb_graph *graph)
{
    free(graph->terms);
    free(graph->table);
    *graph = (kb_graph){0};
}

kb_term kb_graph_constant(kb_graph *graph, double value)
{
    return intern(graph, (kb_term_def){KB_OP_CONSTANT, .value = value});
}

kb_term kb_graph_input(kb_graph *graph, size_t index)
{
    return intern(graph, (kb_term_def){KB_OP_INPUT, .value = (double)index,
                                       .inputs = index < 64 ? (uint64_t)1 << index : 0});
}

static double fold(kb_operation operation, double a, double b, double c)
{
#define FOLD(name, operands, value)                                                                \
    case KB_OP_##name:                                                                             \
        return value;
    switch (operation) {
        KB_EACH_SHORT_OPERATION(FOLD)
        KB_EACH_LONG_OPERATION(FOLD)
    default:
        return NAN;
    }
}

/* The operand that the operation passes on as it is, but for the sign of a zero; or NULL. */
static const kb_term *passed_on(const kb_graph *graph, const kb_term_def *def)
{
    const kb_term *o = def->operands;
    const kb_term_def *first = &graph->terms[o[0]];
    const double neutral = def->operation == KB_OP_MULTIPLY || def->operation == KB_OP_DIVIDE;
    switch (def->operation) {
    case KB_OP_ADD:
    case KB_OP_MULTIPLY:
        return kb_term_is(graph, o[0], neutral)   ? &o[1]
               : kb_term_is(graph, o[1], neutral) ? &o[0]
                                                  : NULL;
    case KB_OP_SUBTRACT:
    case KB_OP_DIVIDE:
        return kb_term_is(graph, o[1], neutral) ? &o[0] : NULL;
    case KB_OP_NEGATE:
        return first->operation == KB_OP_NEGATE ? &first->operands[0] : NULL;
    case KB_OP_WHERE:
        return first->operation != KB_OP_CONSTANT ? NULL : first->value == 0 ? &o[2] : &o[1];
    default:
        return NULL;
    }
}

kb_term kb_graph_apply(kb_graph *graph, kb_operation operation, const kb_term operands[3])
{
    kb_term_def def = {operation, {operands[0], operands[1], operands[2]}, 0, 0};
    double values[3];
    bool constant = true;
    for (size_t i = 0; i < 3; i++) {
        const kb_term_def *operand = &graph->terms[operands[i]];
        constant = constant && operand->operation == KB_OP_CONSTANT;
        values[i] = operand->value;
        def.inputs |= operand->inputs;
    }
    if (constant)
        return kb_graph_constant(graph, fold(operation, values[0], values[1], values[2]));
    const kb_term *same = passed_on(graph, &def);
    if (same)
        return *same;
    if ((operation == KB_OP_ADD || operation == KB_OP_MULTIPLY) && operands[0] > operands[1]) {
        def.operands[0] = operands[1];
        def.operands[1] = operands[0];
    }
    return intern(graph, def);
}

kb_term kb_graph_scale(kb_graph *graph, double factor, kb_term term)
{
    return KB_TERM(graph, MULTIPLY, kb_graph_constant(graph, factor), term);
}

uint32_t *kb_graph_count_uses(const kb_graph *graph, const kb_term *roots, size_t count)
{
    uint32_t *uses = calloc(graph->count, sizeof *uses);
    for (size_t i = 0; uses && i < count; i++)
        uses[roots[i]]++;
    for (size_t term = graph->count; uses && term-- > 0;) {
        const kb_term_def *def = &graph->terms[term];
        for (unsigned i = 0; uses[term] > 0 && i < kb_operand_count(def->operation); i++)
            uses[def->operands[i]]++;
    }
    return uses;
}

void kb_graph_copy(kb_graph *to, const kb_graph *from, const kb_term *inputs, const kb_term *roots,
                   size_t count, kb_term *copies)
{
    /* Each count of uses gives way to the term's copy. */
    kb_term *made = kb_graph_count_uses(from, roots, count);
    to->failed = to->failed || !made;
    for (size_t term = 0; made && term < from->count; term++) {
        const kb_term_def *def = &from->terms[term];
        const kb_term *o = def->operands;
        if (made[term] == 0)
            continue;
        if (def->operation == KB_OP_CONSTANT)
            made[term] = kb_graph_constant(to, def->value);
        else if (def->operation != KB_OP_INPUT)
            made[term] = kb_graph_apply(to, def->operation,
                                        (const kb_term[3]){made[o[0]], made[o[1]], made[o[2]]});
        else
            made[term] =
                inputs ? inputs[(size_t)def->value] : kb_graph_input(to, (size_t)def->value);
    }
    for (size_t i = 0; i < count; i++)
        copies[i] = made ? made[roots[i]] : KB_ZERO_TERM;
    free(made);
}

static kb_term rotation_entry(kb_graph *g, const kb_term q[4], size_t row, size_t column)
{
    const kb_term *v = q + 1;
    if (row == column) {
        const kb_term a = v[(row + 1) % 3], b = v[(row + 2) % 3];
        const kb_term rest =
            KB_TERM(g, ADD, KB_TERM(g, MULTIPLY, a, a), KB_TERM(g, MULTIPLY, b, b));
        return KB_TERM(g, SUBTRACT, kb_graph_constant(g, 1), kb_graph_scale(g, 2, rest));
    }
    const kb_term even = KB_TERM(g, MULTIPLY, v[row], v[column]);
    const kb_term odd = KB_TERM(g, MULTIPLY, q[0], v[3 - row - column]);
    return kb_graph_scale(g, 2,
                          column == (row + 1) % 3 ? KB_TERM(g, SUBTRACT, even, odd)
                                                  : KB_TERM(g, ADD, even, odd));
}

kb_term kb_graph_rotate(kb_graph *graph, const kb_term attitude[4], bool back,
                        const kb_term vector[3], size_t axis)
{
    kb_term sum = KB_ZERO_TERM;
    for (size_t i = 0; i < 3; i++) {
        if (kb_term_is(graph, vector[i], 0))
            continue;
        const kb_term entry = rotation_entry(graph, attitude, back ? i : axis, back ? axis : i);
        sum = KB_TERM(graph, ADD, sum, KB_TERM(graph, MULTIPLY, entry, vector[i]));
    }
    return sum;
}
