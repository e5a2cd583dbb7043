/* A plain scalar RK4 with one model's equations inlined, compiled once a model. Unlike the
 * product, it may use whatever this processor has, fused multiply-adds too. */
#include "flat.h"

#include KB_MODEL_FILE // NOLINT(bugprone-suspicious-include): inlined into the integrator

flat_step STEP;

__attribute__((flatten)) void STEP(const void *constants, const double *from, const double *control,
                                   double seconds, double *to)
{
    double probe[STATE_SIZE], rate[STATE_SIZE], sum[STATE_SIZE] = {0};
    memcpy(probe, from, sizeof probe);
#pragma GCC unroll 4
    for (int stage = 0; stage < 4; stage++) {
        derivative(constants, probe, control, rate);
#pragma GCC unroll 16
        for (int i = 0; i < STATE_SIZE; i++) {
            sum[i] += (stage % 3 == 0 ? 1 : 2) * rate[i];
            probe[i] = stage == 3 ? from[i] + seconds * (1.0 / 6) * sum[i]
                                  : from[i] + (stage == 2 ? seconds : seconds / 2) * rate[i];
        }
    }
    normalize(probe);
    memcpy(to, probe, sizeof probe);
}
