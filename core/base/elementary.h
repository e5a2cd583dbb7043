/* Scalar functions that give the same bits on every machine, for use wherever a result steers a
 * search. Sine and cosine are in core/base/trig.h, with the reason. Each is within a few units in
 * the last place. */
#ifndef KB_CORE_BASE_ELEMENTARY_H
#define KB_CORE_BASE_ELEMENTARY_H

double kb_atan2(double y, double x);
double kb_exp(double x);
double kb_log(double x);

/* For a base that is not negative. */
double kb_pow(double base, double exponent);

#endif
