#include "core/base/parameters.h"

#include <criterion/criterion.h>
#include <stdint.h>

typedef struct search {
    bool reuse;
    enum { NEAR, FAR, ANY } lookup;
    struct {
        int offset;
    } grid;
    double range, undeclared;
} search;

typedef struct limits {
    uint64_t max_nodes;
    double range;
} limits;

/* In another order than the members, and of two structs by turns. */
static const kb_parameter declared[] = {
    {KB_PARAMETER(search, range), KB_REAL, 2.5},
    {KB_PARAMETER(limits, max_nodes), KB_INTEGER, 1e15, .enabled_by = "max_nodes"},
    {KB_PARAMETER_NAMED("grid_offset", search, grid.offset), KB_INTEGER, -3, .enabled_by = "reuse"},
    {KB_PARAMETER(search, lookup), KB_CHOICE, ANY},
    {KB_PARAMETER(search, reuse), KB_SWITCH, 1},
    {0},
};

Test(parameters, each_struct_gets_the_values_declared_for_its_members)
{
    double values[KB_MAX_PARAMETERS];
    kb_parameters_default(declared, NULL, values);
    const search s = KB_BIND(search, declared, values);
    cr_expect(s.reuse && s.lookup == ANY && s.grid.offset == -3 && s.range == 2.5);
    cr_expect_eq(s.undeclared, 0);

    limits l = {.range = 7};
    KB_BIND_TO(limits, &l, declared, values);
    cr_expect(l.max_nodes == 1000000000000000 && l.range == 7);
}

Test(parameters, unbinding_writes_one_structs_values_in_the_declared_order)
{
    double values[] = {9, 9, 9, 9, 9};
    const search s = {.lookup = FAR, .grid = {-8}, .range = 0.25};
    KB_UNBIND(search, &s, declared, values);
    cr_expect_arr_eq(values, ((double[]){0.25, 9, -8, FAR, 0}), sizeof values);

    const limits l = {.max_nodes = (uint64_t)1 << 53};
    KB_UNBIND(limits, &l, declared, values);
    cr_expect(values[0] == 0.25 && values[1] == 0x1p53);
}

Test(parameters, one_is_idle_while_the_one_that_enables_it_has_its_default)
{
    const double unchanged[] = {2.5, 1e15, 40, ANY, 1}, changed[] = {2.5, 10, -3, ANY, 0};
    for (size_t i = 0; declared[i].name; i++) {
        cr_expect_eq(kb_parameter_is_idle(declared, unchanged, i), i == 1 || i == 2, "%zu", i);
        cr_expect_not(kb_parameter_is_idle(declared, changed, i), "%zu", i);
    }
}
