/* Terms compiled to a tape: a straight list of instructions over a few registers. It has no jumps
 * and touches nothing but its registers, so a stranger's equations are safe to run. */
#ifndef KB_MODELS_EQUATIONS_TAPE_H
#define KB_MODELS_EQUATIONS_TAPE_H

#include "models/equations/graph.h"

/* They are on the stack, at 128 bytes each. */
enum { KB_MAX_REGISTERS = 8192 };

typedef struct kb_instruction {
    kb_operation operation;
    uint32_t operands[4];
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

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): these make statements
#define KB_UNROLLED _Pragma("GCC unroll 8") for (size_t i = 0; i < width; i++)
#define KB_ROLLED _Pragma("GCC unroll 1") for (size_t i = 0; i < width; i++)
#define KB_REGISTER(index) (registers + (size_t)(index) * width)
#define KB_OPERAND(n, count) KB_REGISTER(at->operands[(n) < (count) ? (n) : 0])[i]
#define KB_NEXT goto *handlers[(++at)->operation]
#define KB_ADDRESS(name, count, value) [KB_OP_##name] = &&do_##name,
#define KB_HANDLER(name, count, value, EACH)                                                       \
    do_##name: {                                                                                   \
        const double k = at->constant;                                                             \
        kb_lane result[width], *out = KB_REGISTER(at->results[0]);                                 \
        EACH {                                                                                     \
            const kb_lane a = KB_OPERAND(0, count), b = KB_OPERAND(1, count);                      \
            const kb_lane c = KB_OPERAND(2, count), d = KB_OPERAND(3, count);                      \
            (void)b, (void)c, (void)d, (void)k;                                                    \
            result[i] = value;                                                                     \
        }                                                                                          \
        KB_UNROLLED out[i] = result[i];                                                            \
        KB_NEXT;                                                                                   \
    }
#define KB_SHORT_HANDLER(name, count, value) KB_HANDLER(name, count, value, KB_UNROLLED)
#define KB_LONG_HANDLER(name, count, value) KB_HANDLER(name, count, value, KB_ROLLED)

/* Defines `name(tape, registers)`, which runs a tape on up to 8 lanes at once. That shares out the
 * cost of decoding. Register r is registers[r * lanes] and those after it.
 *
 * Each handler ends in a jump of its own, which a processor predicts far better than a switch's one
 * (Bell, "Threaded code", 1973). Such a function cannot be inlined, so this is a macro. */
#define KB_DEFINE_TAPE_RUNNER(name, lanes)                                                         \
    static __attribute__((noinline, unused)) void name(const kb_tape *tape, kb_lane *registers)    \
    {                                                                                              \
        enum { width = (lanes) };                                                                  \
        static const void *const handlers[] = {                                                    \
            KB_EACH_SHORT_OPERATION(KB_ADDRESS) KB_EACH_FUSED_OPERATION(KB_ADDRESS)                \
            KB_EACH_LONG_OPERATION(KB_ADDRESS) [KB_OP_CONSTANT] = &&do_CONSTANT,                   \
            [KB_OP_SIN_COS] = &&do_SIN_COS, [KB_OP_END] = &&do_END};                               \
        const kb_instruction *at = tape->instructions;                                             \
        goto *handlers[at->operation];                                                             \
        KB_EACH_SHORT_OPERATION(KB_SHORT_HANDLER)                                                  \
        KB_EACH_FUSED_OPERATION(KB_SHORT_HANDLER)                                                  \
        KB_EACH_LONG_OPERATION(KB_LONG_HANDLER)                                                    \
    do_CONSTANT: {                                                                                 \
        const kb_lane value = kb_splat(at->constant);                                              \
        kb_lane *out = KB_REGISTER(at->results[0]);                                                \
        KB_UNROLLED out[i] = value;                                                                \
        KB_NEXT;                                                                                   \
    }                                                                                              \
    do_SIN_COS: {                                                                                  \
        const kb_lane *angles = KB_REGISTER(at->operands[0]);                                      \
        kb_lane *sines = KB_REGISTER(at->results[0]), *cosines = KB_REGISTER(at->results[1]);      \
        KB_UNROLLED {                                                                              \
            const kb_lane angle = angles[i];                                                       \
            sines[i] = kb_sin(angle);                                                              \
            cosines[i] = kb_cos(angle);                                                            \
        }                                                                                          \
        KB_NEXT;                                                                                   \
    }                                                                                              \
    do_END:                                                                                        \
        return;                                                                                    \
    }
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

#if KB_LANES == 1
/* On plain numbers. */
void kb_tape_run(const kb_tape *tape, double *registers);
#endif

#endif
