/* For benchmarks: the program run once, and what that cost. */
#ifndef TESTS_SUPPORT_MEASURED_H
#define TESTS_SUPPORT_MEASURED_H

typedef struct measured {
    double seconds, cpu_seconds;
    double megabytes; /* of its largest process */
} measured;

/* Runs kinobench with these arguments, which end with NULL, and drops what it prints. Exits if it
 * fails; to `solve`, `check` and `execute`, a negative answer is no failure. */
measured measure_program(const char *const *arguments);

#define MEASURE(...) measure_program((const char *const[]){__VA_ARGS__, NULL})

/* Prints the message and exits. */
_Noreturn void give_up(const char *message);

#endif
