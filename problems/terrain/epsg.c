#include "problems/terrain/epsg.h"

#include "problems/terrain/epsg_codes.h"

#include <stdlib.h>

/* Each code, or run of codes as FIRST-LAST, is followed by one blank. */
static bool is_listed(int code, const char *list)
{
    for (char *end = NULL; *list; list = end + 1) {
        const long first = strtol(list, &end, 10);
        const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        if (code >= first && code <= last)
            return true;
    }
    return false;
}

kb_ground_unit kb_epsg_projected_unit(int code)
{
    enum { WEB_MERCATOR = 3857, FORMER_WEB_MERCATOR = 3785 };
    if (code == WEB_MERCATOR || code == FORMER_WEB_MERCATOR)
        return KB_UNIT_MERCATOR;
    if (!is_listed(code, projected_all) || is_listed(code, projected_others))
        return KB_UNIT_UNKNOWN;
    if (is_listed(code, projected_feet))
        return KB_UNIT_FEET;
    return is_listed(code, projected_us_feet) ? KB_UNIT_US_FEET : KB_UNIT_METRES;
}

kb_ground_unit kb_epsg_vertical_unit(int code)
{
    if (is_listed(code, vertical_feet))
        return KB_UNIT_FEET;
    if (is_listed(code, vertical_us_feet))
        return KB_UNIT_US_FEET;
    return is_listed(code, vertical_metres) ? KB_UNIT_METRES : KB_UNIT_UNKNOWN;
}

kb_ground_unit kb_epsg_geographic_unit(int code)
{
    return is_listed(code, geographic_grads) ? KB_UNIT_UNKNOWN : KB_UNIT_DEGREES;
}
