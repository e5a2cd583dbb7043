/* What the compiler cannot check of the built-in lists of parameters. */
#include "models/articulated/articulated.h"
#include "problems/plugins/plugins.h"

#include <criterion/criterion.h>

static bool holds_every_value(const kb_parameter *p)
{
    switch (p->storage) {
    case KB_AS_DOUBLE:
        return true;
    case KB_AS_BOOL:
        return p->type == KB_SWITCH;
    case KB_AS_INT32:
        return p->type == KB_CHOICE || (p->type == KB_INTEGER && p->max <= INT32_MAX);
    case KB_AS_UINT64:
        return p->type == KB_CHOICE || (p->type == KB_INTEGER && p->min >= 0 && p->max < 0x1p64);
    }
    return false;
}

static void check(const char *owner, const kb_parameter *list)
{
    cr_expect_leq(kb_parameters_count(list), KB_MAX_PARAMETERS, "%s", owner);
    for (const kb_parameter *p = list; p->name; p++) {
        cr_assert(p->struct_name, "%s: %s fills no member", owner, p->name);
        cr_expect(holds_every_value(p), "%s: %s has a member of the wrong type", owner, p->name);
        for (const kb_parameter *earlier = list; earlier < p; earlier++)
            cr_expect(strcmp(earlier->struct_name, p->struct_name) != 0 ||
                          earlier->offset != p->offset,
                      "%s: %s and %s fill one member", owner, earlier->name, p->name);
        if (p->enabled_by) {
            const int enabler = kb_parameters_find(list, p->enabled_by);
            cr_expect(enabler >= 0 && !kb_parameter_is_derived(&list[enabler]),
                      "%s: %s is not enabled by a parameter with a fixed default", owner, p->name);
        }
    }
}

Test(declarations, each_parameter_has_a_member_of_its_own_that_holds_its_values)
{
    for (size_t i = 0; kb_model_at(i); i++)
        check(kb_model_at(i)->name, kb_model_at(i)->parameters);
    for (size_t i = 0; kb_planner_at(NULL, i); i++)
        check(kb_planner_at(NULL, i)->name, kb_planner_at(NULL, i)->parameters);
    check("urdf", kb_articulated_settings);
}
