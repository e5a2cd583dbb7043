/* Sine, cosine and angle wrapping over lanes, which plugins' robots share. */
#ifndef KB_CORE_BASE_TRIG_H
#define KB_CORE_BASE_TRIG_H

#include "core/base/lanes.h"
#include "kinobench/trig.h"

#endif
