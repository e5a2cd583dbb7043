/* What each operation of a robot's equations computes. Folding and running share this, so a
 * constant has the bits that running would give it. A condition is 1 or 0. */
#ifndef KB_MODELS_EQUATIONS_OPERATIONS_H
#define KB_MODELS_EQUATIONS_OPERATIONS_H

#include "core/base/lane_math.h"

#define KB_TRUTH(mask) kb_select(mask, kb_splat(1), kb_splat(0))

// clang-format off
/* X(name, operands, value), over the operands a, b and c. The first list is worth unrolling. */
#define KB_EACH_SHORT_OPERATION(X)                                                                 \
    X(ADD, 2, a + b)                                                                               \
    X(SUBTRACT, 2, a - b)                                                                          \
    X(MULTIPLY, 2, a * b)                                                                          \
    X(DIVIDE, 2, a / b)                                                                            \
    X(NEGATE, 1, -a)                                                                               \
    X(ABS, 1, kb_abs(a))                                                                           \
    X(SQRT, 1, kb_sqrt(a))                                                                         \
    X(MIN, 2, kb_lane_unless_nan(a, kb_min(a, b)))                                                 \
    X(MAX, 2, kb_lane_unless_nan(a, kb_max(a, b)))                                                 \
    X(LESS, 2, KB_TRUTH(a < b))                                                                    \
    X(AT_MOST, 2, KB_TRUTH(a <= b))                                                                \
    X(EQUAL, 2, KB_TRUTH(a == b))                                                                  \
    X(WHERE, 3, kb_select(a == 0, c, b))                                                           \
    X(WRAP, 1, kb_wrap(a))                                                                         \
    X(SIN, 1, kb_sin(a))                                                                           \
    X(COS, 1, kb_cos(a))

#define KB_EACH_LONG_OPERATION(X)                                                                  \
    X(FLOOR, 1, kb_lane_floor(a))                                                                  \
    X(ROUND, 1, kb_lane_round(a))                                                                  \
    X(MOD, 2, a - b * kb_lane_floor(a / b))                                                        \
    X(EXP, 1, kb_lane_exp(a))                                                                      \
    X(EXPM1, 1, kb_lane_expm1(a))                                                                  \
    X(TANH, 1, kb_lane_tanh(a))                                                                    \
    X(LOG, 1, kb_lane_log(a))                                                                      \
    X(POW, 2, kb_lane_pow(a, b))                                                                   \
    X(ATAN2, 2, kb_lane_atan2(a, b))

/* Only on tapes: several operations with the bits of all, or one with the constant k. */
#define KB_EACH_FUSED_OPERATION(X)                                                                 \
    X(MULTIPLY_ADD, 3, a * b + c)                                                                  \
    X(MULTIPLY_SUBTRACT, 3, a * b - c)                                                             \
    X(SUBTRACT_PRODUCT, 3, c - a * b)                                                              \
    X(ADD_PRODUCTS, 4, a * b + c * d)                                                              \
    X(SUBTRACT_PRODUCTS, 4, a * b - c * d)                                                         \
    X(SCALE_ADD_PRODUCT, 3, a * k + b * c)                                                         \
    X(SCALE_SUBTRACT_PRODUCT, 3, a * k - b * c)                                                    \
    X(SHIFT, 1, a + k)                                                                             \
    X(SCALE, 1, a * k)                                                                             \
    X(SCALE_ADD, 2, a * k + b)                                                                     \
    X(SCALE_SUBTRACT, 2, a * k - b)

#define KB_OPERATION_NAME(name, operands, value) KB_OP_##name,
typedef enum kb_operation {
    KB_OP_CONSTANT,
    KB_OP_INPUT,
    KB_EACH_SHORT_OPERATION(KB_OPERATION_NAME)
    KB_EACH_LONG_OPERATION(KB_OPERATION_NAME)
    KB_EACH_FUSED_OPERATION(KB_OPERATION_NAME)
    KB_OP_SIN_COS, /* only on tapes too */
    KB_OP_END,
} kb_operation;

#define KB_OPERAND_COUNT(name, operands, value) [KB_OP_##name] = (operands),
static inline unsigned kb_operand_count(kb_operation operation)
{
    static const uint8_t counts[KB_OP_END + 1] = {
        KB_EACH_SHORT_OPERATION(KB_OPERAND_COUNT)
        KB_EACH_LONG_OPERATION(KB_OPERAND_COUNT)
        KB_EACH_FUSED_OPERATION(KB_OPERAND_COUNT)
        [KB_OP_SIN_COS] = 1};
    return counts[operation];
}
// clang-format on

#endif
