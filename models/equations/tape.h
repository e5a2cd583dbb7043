/* Terms compiled to a tape: a straight list of instructions over a few registers. It has no jumps
 * and touches nothing but its registers, so a stranger's equations are safe to run. */
#ifndef KB_MODELS_EQUATIONS_TAPE_H
#define KB_MODELS_EQUATIONS_TAPE_H

#include "models/equations/graph.h"

/* They are on the stack, at 128 bytes each. */
enum { KB_MAX_REGISTERS = 8192 };

typedef struct kb_instruction {
    kb_operation operation;
    uint32_t operands[3];
    uint32_t results[2]; /* the second is the cosine of KB_OP_SIN_COS */
    double constant;
} kb_instruction;

typedef struct kb_tape {
    kb_instruction *instructions; /* the last is KB_OP_END */
    size_t length, register_count;
    uint32_t *outputs; /* the register that each is left in */
} kb_tape;

/* Input i is expected in register i. Free the tape whether or not this succeeds. */
kb_status kb_tape_compile(kb_tape *tape, const kb_graph *graph, size_t input_count,
                          const kb_term *outputs, size_t output_count, kb_error *error);
void kb_tape_free(kb_tape *tape);

/* Room for its registers on the stack, until the calling function returns. */
#define KB_TAPE_REGISTERS(tape, width)                                                             \
    ((kb_lane *)kb_align_lane(                                                                     \
        __builtin_alloca(((tape)->register_count * (width) + 1) * sizeof(kb_lane))))

KB_INLINE void *kb_align_lane(char *room)
{
    return room + -(uintptr_t)room % sizeof(kb_lane);
}

/* Runs the tape on `width` lanes at once, which shares out the cost of decoding. `width` is a
 * constant of at most 8, and register r is registers[r * width] and those after it. */
KB_INLINE void kb_tape_run(const kb_tape *tape, kb_lane *registers, size_t width)
{
#define KB_UNROLLED _Pragma("GCC unroll 8") for (size_t i = 0; i < width; i++)
#define KB_ROLLED _Pragma("GCC unroll 1") for (size_t i = 0; i < width; i++)
#define KB_OPERAND(n, count) registers[at->operands[(n) < (count) ? (n) : 0] * width + i]
#define KB_CASE(name, count, value, EACH)                                                          \
    case KB_OP_##name: {                                                                           \
        const double k = at->constant;                                                             \
        kb_lane result[8];                                                                         \
        EACH                                                                                       \
        {                                                                                          \
            const kb_lane a = KB_OPERAND(0, count), b = KB_OPERAND(1, count);                      \
            const kb_lane c = KB_OPERAND(2, count);                                                \
            (void)b, (void)c, (void)k;                                                             \
            result[i] = value;                                                                     \
        }                                                                                          \
        KB_UNROLLED out[i] = result[i];                                                            \
        break;                                                                                     \
    }
#define KB_SHORT_CASE(name, count, value) KB_CASE(name, count, value, KB_UNROLLED)
#define KB_LONG_CASE(name, count, value) KB_CASE(name, count, value, KB_ROLLED)

    for (const kb_instruction *at = tape->instructions;; at++) {
        kb_lane *out = registers + at->results[0] * width;
        switch (at->operation) {
            KB_EACH_SHORT_OPERATION(KB_SHORT_CASE)
            KB_EACH_FUSED_OPERATION(KB_SHORT_CASE)
            KB_EACH_LONG_OPERATION(KB_LONG_CASE)
        case KB_OP_CONSTANT:
            KB_UNROLLED out[i] = kb_splat(at->constant);
            break;
        case KB_OP_SIN_COS: {
            const kb_lane *angles = registers + at->operands[0] * width;
            kb_lane *cosines = registers + at->results[1] * width;
            KB_UNROLLED
            {
                const kb_lane angle = angles[i];
                out[i] = kb_sin(angle);
                cosines[i] = kb_cos(angle);
            }
            break;
        }
        case KB_OP_INPUT:
        case KB_OP_END:
            return;
        default:
            __builtin_unreachable();
        }
    }
}

#endif
