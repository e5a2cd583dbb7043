#include "models/equations/tape.h"

#include <stdlib.h>

/* What the compiler knows of a term. */
typedef struct note {
    kb_term sine, cosine; /* of it, where they are needed */
    uint32_t level;       /* the longest chain of instructions that leads to it */
    uint32_t last_use;    /* an instruction */
    uint32_t home;        /* a register */
    bool done;            /* an instruction gives it, or has taken it in */
} note;

/* Until registers are given out, the tape's operands and results are terms. */
typedef struct compiler {
    const kb_graph *graph;
    kb_tape *tape;
    uint32_t *uses;
    note *notes;
} compiler;

static bool is_constant(const compiler *c, kb_term term)
{
    return c->graph->terms[term].operation == KB_OP_CONSTANT;
}

static bool is_lone_product(const compiler *c, kb_term term)
{
    return c->graph->terms[term].operation == KB_OP_MULTIPLY && c->uses[term] == 1;
}

/* The operand of a sum or a difference that is a product which nothing else needs, or -1. */
static int lone_product(const compiler *c, const kb_term_def *def)
{
    if (def->operation != KB_OP_ADD && def->operation != KB_OP_SUBTRACT)
        return -1;
    return is_lone_product(c, def->operands[1]) ? 1 : is_lone_product(c, def->operands[0]) ? 0 : -1;
}

static bool has_constant(const compiler *c, kb_term product)
{
    const kb_term *o = c->graph->terms[product].operands;
    return is_constant(c, o[0]) || is_constant(c, o[1]);
}

/* Whether both are, and one instruction has room for their constants. */
static bool has_two_products(const compiler *c, const kb_term_def *def)
{
    const kb_term *o = def->operands;
    return lone_product(c, def) == 1 && is_lone_product(c, o[0]) &&
           !(has_constant(c, o[0]) && has_constant(c, o[1]));
}

static void take_notes(compiler *c)
{
    for (kb_term term = 0; term < c->graph->count; term++) {
        const kb_term_def *def = &c->graph->terms[term];
        if (c->uses[term] == 0)
            continue;
        const int product = lone_product(c, def);
        if (product >= 0)
            c->notes[def->operands[product]].done = true;
        if (has_two_products(c, def))
            c->notes[def->operands[0]].done = true;
        if (def->operation == KB_OP_SIN)
            c->notes[def->operands[0]].sine = term;
        if (def->operation == KB_OP_COS)
            c->notes[def->operands[0]].cosine = term;
    }
}

/* A sum or a product, with its constant in the instruction if it has one. */
static kb_instruction with_constant(const compiler *c, const kb_term_def *def)
{
    const kb_term *o = def->operands;
    for (size_t i = 0; i < 2; i++) {
        if (is_constant(c, o[i]))
            return (kb_instruction){def->operation == KB_OP_ADD ? KB_OP_SHIFT : KB_OP_SCALE,
                                    {o[!i]},
                                    .constant = c->graph->terms[o[i]].value};
    }
    return (kb_instruction){def->operation, .operands = {o[0], o[1]}};
}

static kb_instruction with_product(const compiler *c, const kb_term_def *def, int product)
{
    kb_instruction fused = with_constant(c, &c->graph->terms[def->operands[product]]);
    const bool adds = def->operation == KB_OP_ADD, scales = fused.operation == KB_OP_SCALE;
    fused.operands[scales ? 1 : 2] = def->operands[!product];
    if (scales) {
        fused.operation = adds || product == 1 ? KB_OP_SCALE_ADD : KB_OP_SCALE_SUBTRACT;
        fused.constant *= !adds && product == 1 ? -1 : 1;
    } else {
        fused.operation = adds           ? KB_OP_MULTIPLY_ADD
                          : product == 0 ? KB_OP_MULTIPLY_SUBTRACT
                                         : KB_OP_SUBTRACT_PRODUCT;
    }
    return fused;
}

static kb_instruction with_products(const compiler *c, const kb_term_def *def)
{
    const bool adds = def->operation == KB_OP_ADD, swapped = has_constant(c, def->operands[1]);
    kb_instruction fused = with_constant(c, &c->graph->terms[def->operands[swapped]]);
    const bool scales = fused.operation == KB_OP_SCALE;
    memcpy(fused.operands + (scales ? 1 : 2), c->graph->terms[def->operands[!swapped]].operands,
           2 * sizeof(kb_term));
    if (scales)
        fused.operation = adds || swapped ? KB_OP_SCALE_ADD_PRODUCT : KB_OP_SCALE_SUBTRACT_PRODUCT;
    else
        fused.operation = adds ? KB_OP_ADD_PRODUCTS : KB_OP_SUBTRACT_PRODUCTS;
    fused.constant *= !adds && swapped ? -1 : 1;
    return fused;
}

static kb_instruction instruction_for(const compiler *c, kb_term term)
{
    const kb_term_def *def = &c->graph->terms[term];
    const kb_term *o = def->operands;
    const note *angle = &c->notes[o[0]];
    if ((def->operation == KB_OP_SIN || def->operation == KB_OP_COS) && angle->sine &&
        angle->cosine)
        return (kb_instruction){KB_OP_SIN_COS, {o[0]}, {angle->sine, angle->cosine}, 0};

    const int product = lone_product(c, def);
    kb_instruction made = {def->operation, {o[0], o[1], o[2]}, .constant = def->value};
    if (has_two_products(c, def))
        made = with_products(c, def);
    else if (product >= 0)
        made = with_product(c, def, product);
    else if (def->operation == KB_OP_ADD || def->operation == KB_OP_MULTIPLY)
        made = with_constant(c, def);
    made.results[0] = term;
    return made;
}

static unsigned result_count(const kb_instruction *instruction)
{
    return instruction->operation == KB_OP_SIN_COS ? 2 : 1;
}

/* A constant is loaded where it is first needed. Every other operand has been given already. */
static void emit(compiler *c, kb_term term)
{
    if (c->notes[term].done || c->graph->terms[term].operation == KB_OP_INPUT)
        return;
    const kb_instruction made = instruction_for(c, term);
    for (unsigned i = 0; i < kb_operand_count(made.operation); i++)
        emit(c, made.operands[i]);
    for (unsigned i = 0; i < result_count(&made); i++)
        c->notes[made.results[i]].done = true;
    c->tape->instructions[c->tape->length++] = made;
}

static bool goes_before(const compiler *c, const kb_instruction *a, const kb_instruction *b)
{
    const uint32_t first = c->notes[a->results[0]].level, second = c->notes[b->results[0]].level;
    return first != second ? first < second : a->operation < b->operation;
}

/* Each result passes through memory, so a chain of them is slow. This sorts stretches of the tape
 * so that neighbours are independent, and of one operation where they can be. */
static void interleave(compiler *c)
{
    enum { STRETCH = 256 }; /* a longer one would keep more values at once */
    kb_instruction *list = c->tape->instructions;
    uint32_t floor = 0, highest = 0;
    for (size_t index = 0; index < c->tape->length; index++) {
        const kb_instruction own = list[index];
        uint32_t level = floor = index % STRETCH == 0 ? highest : floor;
        for (unsigned i = 0; i < kb_operand_count(own.operation); i++)
            level =
                c->notes[own.operands[i]].level > level ? c->notes[own.operands[i]].level : level;
        for (unsigned i = 0; i < result_count(&own); i++)
            c->notes[own.results[i]].level = level + 1;
        highest = level + 1 > highest ? level + 1 : highest;
        size_t place = index;
        for (; place > 0 && goes_before(c, &own, &list[place - 1]); place--)
            list[place] = list[place - 1];
        list[place] = own;
    }
}

/* A register is free again after its term's last use. False if there are too few. */
static bool give_registers(compiler *c)
{
    kb_tape *tape = c->tape;
    uint32_t spare[KB_MAX_REGISTERS], spare_count = 0;
    for (size_t term = 0; term < c->graph->count; term++) {
        if (c->graph->terms[term].operation == KB_OP_INPUT)
            c->notes[term].home = (uint32_t)c->graph->terms[term].value;
    }
    for (size_t index = 0; index < tape->length; index++) {
        kb_instruction *at = &tape->instructions[index];
        for (unsigned i = 0; i < kb_operand_count(at->operation); i++) {
            note *operand = &c->notes[at->operands[i]];
            at->operands[i] = operand->home;
            if (operand->last_use == index) {
                spare[spare_count++] = operand->home;
                operand->last_use = UINT32_MAX;
            }
        }
        for (unsigned i = 0; i < result_count(at); i++) {
            if (spare_count == 0 && tape->register_count == KB_MAX_REGISTERS)
                return false;
            const uint32_t home =
                spare_count > 0 ? spare[--spare_count] : (uint32_t)tape->register_count++;
            at->results[i] = c->notes[at->results[i]].home = home;
        }
    }
    return true;
}

static kb_status compile(compiler *c, const kb_term *outputs, size_t output_count, kb_error *error)
{
    take_notes(c);
    for (kb_term term = 0; term < c->graph->count; term++) {
        if (c->uses[term] > 0 && !is_constant(c, term))
            emit(c, term);
    }
    for (size_t i = 0; i < output_count; i++)
        emit(c, outputs[i]);
    interleave(c);
    for (uint32_t index = 0; index < c->tape->length; index++) {
        const kb_instruction *at = &c->tape->instructions[index];
        for (unsigned i = 0; i < kb_operand_count(at->operation); i++)
            c->notes[at->operands[i]].last_use = index;
    }
    for (size_t i = 0; i < output_count; i++)
        c->notes[outputs[i]].last_use = UINT32_MAX;
    if (!give_registers(c))
        return kb_fail(error, KB_BAD_INPUT,
                       "the equations keep more than %d values at once; name each term nearer to "
                       "where it is used",
                       KB_MAX_REGISTERS);
    for (size_t i = 0; i < output_count; i++)
        c->tape->outputs[i] = c->notes[outputs[i]].home;
    c->tape->instructions[c->tape->length].operation = KB_OP_END;
    return KB_OK;
}

kb_status kb_tape_compile(kb_tape *tape, const kb_graph *graph, size_t input_count,
                          const kb_term *outputs, size_t output_count, kb_error *error)
{
    *tape = (kb_tape){.instructions = calloc(graph->count + 1, sizeof *tape->instructions),
                      .register_count = input_count,
                      .outputs = calloc(output_count, sizeof *tape->outputs)};
    compiler c = {graph, tape, kb_graph_count_uses(graph, outputs, output_count),
                  calloc(graph->count, sizeof *c.notes)};
    const kb_status status =
        !graph->failed && tape->instructions && tape->outputs && c.uses && c.notes
            ? compile(&c, outputs, output_count, error)
            : kb_fail_memory(error);
    free(c.uses);
    free(c.notes);
    return status;
}

void kb_tape_free(kb_tape *tape)
{
    free(tape->instructions);
    free(tape->outputs);
    *tape = (kb_tape){0};
}
