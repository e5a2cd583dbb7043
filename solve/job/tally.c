#include "solve/job/tally.h"

#include <stdarg.h>
#include <stdio.h>

void kb_tally_record(kb_tally *tally, double value, const char *format, ...)
{
    kb_round *round = kb_tally_round(tally);
    kb_tally_beat(tally);
    if (round->measurement_count == KB_MAX_RUN_MEASUREMENTS)
        return;
    kb_named_value *kept = &round->measurements[round->measurement_count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(kept->name, sizeof kept->name, format, arguments);
    va_end(arguments);
    kept->value = value;
    round->measurement_count++;
}
