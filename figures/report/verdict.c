#include "figures/report/verdict.h"

#include "core/base/array.h"
#include "results/tables/comparison_table.h"
#include "results/tables/rounding.h"

enum { MAX_NAMED = 6 };

/* Rivals that stand alike to the leader share a sentence. They are told in this order. */
typedef enum standing_kind {
    DECIDED,
    TOO_FEW,
    UNCORRECTED, /* significant only without the correction */
    UNDECIDED,
    NOT_COMPARED,
    KIND_COUNT
} standing_kind;

typedef struct standing {
    standing_kind kind;
    unsigned won, lost; /* by the leader; a bit for each measure */
} standing;

static standing standing_of(const kb_comparison *item)
{
    if (item->pairs == 0)
        return (standing){.kind = NOT_COMPARED};
    standing at = {.kind = item->lead ? DECIDED : item->too_few_runs ? TOO_FEW : UNDECIDED};
    for (kb_measure measure = 0; measure < KB_MEASURE_COUNT; measure++) {
        const kb_finding *finding = &item->findings[measure];
        at.won |= (unsigned)(finding->lead == KB_A_BETTER) << measure;
        at.lost |= (unsigned)(finding->lead == KB_B_BETTER) << measure;
        if (at.kind == UNDECIDED && finding->test.p <= KB_SIGNIFICANCE)
            at.kind = UNCORRECTED;
    }
    return at;
}

static bool stand_alike(const kb_comparison *first, const kb_comparison *second)
{
    const standing a = standing_of(first), b = standing_of(second);
    return a.kind == b.kind && a.won == b.won && a.lost == b.lost &&
           (a.kind != TOO_FEW || kb_comparison_size(first) == kb_comparison_size(second));
}

static bool need_alike(const kb_comparison *a, const kb_comparison *b)
{
    return a->pairs > 0 && !a->lead && b->pairs > 0 && !b->lead && a->needed == b->needed;
}

typedef bool likeness(const kb_comparison *a, const kb_comparison *b);

/* How many rivals are like this one; 0 if it is not the first of them. */
static size_t count_alike(const kb_section *section, const kb_comparison *item, likeness *alike)
{
    size_t count = 0;
    for (size_t i = 0; i + 1 < section->count; i++) {
        const bool same = alike(&section->comparisons[i], item);
        if (same && &section->comparisons[i] < item)
            return 0;
        count += same;
    }
    return count;
}

static void part_sentences(kb_text *out)
{
    kb_text_printf(out, "%s", out->size > 0 ? " " : "");
}

static void part_items(size_t index, size_t count, kb_text *out)
{
    kb_text_printf(out, "%s", index == 0 ? "" : index + 1 == count ? " and " : ", ");
}

static const kb_summary *summary_of(const kb_section *section, const kb_group *group)
{
    return &section->summaries[group - section->groups];
}

static void put_cost(const kb_section *section, double cost, kb_text *out)
{
    if (isfinite(cost))
        kb_text_printf(out, "%s%s", kb_rounded(cost, KB_COST_DIGITS).text,
                       section->groups->is_family ? "×" : "");
    else
        kb_text_printf(out, "∞");
}

static void put_figures(const kb_section *section, const kb_summary *rival, kb_text *out)
{
    kb_text_printf(out, " (");
    if (isfinite(rival->cost.value))
        put_cost(section, rival->cost.value, out);
    if (rival->solved < rival->runs)
        kb_text_printf(out, "%s%zu of %zu solved", isfinite(rival->cost.value) ? ", " : "",
                       rival->solved, rival->runs);
    kb_text_printf(out, ")");
}

static void name_rivals(const kb_section *section, const kb_comparison *first, likeness *alike,
                        const kb_titles *planners, kb_text *out)
{
    const size_t count = count_alike(section, first, alike);
    size_t named = 0;
    for (const kb_comparison *item = first; named < count && named < MAX_NAMED; item++) {
        if (!alike(item, first))
            continue;
        part_items(named++, count, out);
        kb_text_printf(out, "%s", kb_title_of(planners, item->b->planner));
        if (alike == stand_alike && item->pairs > 0)
            put_figures(section, summary_of(section, item->b), out);
    }
    if (count > MAX_NAMED)
        kb_text_printf(out, " and %zu more", count - MAX_NAMED);
}

static void name_measures(const char *before, unsigned set, kb_text *out)
{
    kb_text_printf(out, "%s", set ? before : "");
    size_t named = 0;
    for (kb_measure measure = 0; measure < KB_MEASURE_COUNT; measure++) {
        if (!(set >> measure & 1))
            continue;
        part_items(named++, (size_t)__builtin_popcount(set), out);
        kb_text_printf(out, "%s", kb_measure_name(measure));
    }
}

static void describe_leader(const kb_section *section, const kb_titles *planners, kb_text *out)
{
    const kb_group *group = section->comparisons->a;
    const kb_summary *leader = summary_of(section, group);
    const char *name = kb_title_of(planners, group->planner);
    size_t equals = 0;
    for (size_t i = 0; i < section->count; i++)
        equals += isinf(leader->cost.value)
                      ? kb_summary_order(&section->summaries[i], leader) == 0
                      : section->summaries[i].cost.value == leader->cost.value;
    if (isinf(leader->cost.value)) {
        kb_text_printf(
            out, "No planner solved over half of its runs. %s %s the most success, %zu of %zu.",
            name, equals > 1 ? "shares" : "has", leader->solved, leader->runs);
        return;
    }
    kb_text_printf(out, "%s %s the lowest median cost, ", name, equals > 1 ? "shares" : "has");
    put_cost(section, leader->cost.value, out);
    if (isfinite(leader->cost.low)) {
        kb_text_printf(out, " (");
        put_cost(section, leader->cost.low, out);
        kb_text_printf(out, " to ");
        put_cost(section, leader->cost.high, out);
        kb_text_printf(out, ")");
    }
    kb_text_printf(out, ", and solved %zu of %zu runs.", leader->solved, leader->runs);
}

static void describe_standing(const kb_section *section, const kb_comparison *item,
                              const kb_titles *planners, kb_text *out)
{
    const standing at = standing_of(item);
    part_sentences(out);
    if (at.kind == DECIDED)
        kb_text_printf(out, "It is significantly %s than ", at.won ? "better" : "worse");
    else if (at.kind == NOT_COMPARED)
        kb_text_printf(out, "%s could not be compared with ",
                       kb_title_of(planners, item->a->planner));
    else
        kb_text_printf(out, "Against ");
    name_rivals(section, item, stand_alike, planners, out);

    name_measures(" in ", at.won, out);
    name_measures(at.won ? ", but worse in " : " in ", at.lost, out);
    const size_t size = kb_comparison_size(item);
    if (at.kind == TOO_FEW)
        kb_text_printf(out, ", %zu %s%s too few for any difference to be significant%s", size,
                       item->a->is_family ? "instance" : "run", size == 1 ? " is" : "s are",
                       item->a->is_family ? ", however many runs each has" : "");
    else if (at.kind == UNCORRECTED)
        kb_text_printf(out,
                       ", the difference would be significant alone, but not among so many tests");
    else if (at.kind == UNDECIDED)
        kb_text_printf(out, ", the difference is not significant, and could be chance");
    kb_text_printf(out, ".");
}

/* Of the undecided rivals that need more than `above`, the first that needs the least; or NULL. */
static const kb_comparison *next_need(const kb_section *section, double above)
{
    const kb_comparison *next = NULL;
    for (size_t i = 0; i + 1 < section->count; i++) {
        const kb_comparison *item = &section->comparisons[i];
        if (need_alike(item, item) && item->needed > above &&
            (!next || item->needed < next->needed))
            next = item;
    }
    return next;
}

static void describe_needs(const kb_section *section, const kb_titles *planners, kb_text *out)
{
    const char *unit = section->groups->is_family ? "instances" : "runs each";
    const kb_comparison *item = next_need(section, 0);
    size_t told = 0;
    for (; item && isfinite(item->needed) && told < MAX_NAMED; told++) {
        if (told == 0)
            kb_text_printf(out, " %.0f %s could be enough against ", item->needed, unit);
        else
            kb_text_printf(out, "; %.0f against ", item->needed);
        name_rivals(section, item, need_alike, planners, out);
        item = next_need(section, item->needed);
    }
    kb_text_printf(out, "%s", told > 0 ? "." : "");
    if (item && isinf(item->needed)) {
        kb_text_printf(out, " Against ");
        name_rivals(section, item, need_alike, planners, out);
        kb_text_printf(out, ", the difference is too small to say how many %s would settle it.",
                       section->groups->is_family ? "instances" : "runs");
    }
}

static void describe_rivals(const kb_section *section, const kb_titles *planners, kb_text *out)
{
    const kb_comparison *first = section->comparisons, *end = first + section->count - 1;
    for (standing_kind kind = 0; kind < KIND_COUNT; kind++) {
        for (const kb_comparison *item = first; item < end; item++) {
            if (standing_of(item).kind == kind && count_alike(section, item, stand_alike) > 0)
                describe_standing(section, item, planners, out);
        }
    }
    describe_needs(section, planners, out);
    size_t named = 0;
    for (const kb_comparison *item = first; item < end && named < MAX_NAMED; item++) {
        if (item->by_time == item->by_steps)
            continue;
        named++;
        part_sentences(out);
        kb_describe_units(item,
                          (kb_sides){kb_title_of(planners, item->a->planner),
                                     .b = kb_title_of(planners, item->b->planner)},
                          out);
    }
}

typedef enum outcome {
    WON,
    SHARED,
    OPEN,
    SMALL,
    UNSOLVED,
    UNCONTESTED,
    NOT_RUN,
    OUTCOME_COUNT
} outcome;

static outcome outcome_of(const kb_section *section)
{
    size_t planners = 0, solved = 0, beaten = 0, kinds[KIND_COUNT] = {0};
    for (size_t i = 0; i < section->count; i++) {
        planners += section->summaries[i].runs > 0;
        solved += section->summaries[i].solved;
    }
    if (solved == 0)
        return planners > 0 ? UNSOLVED : NOT_RUN;
    const size_t rivals = section->count - 1;
    for (size_t i = 0; i < rivals; i++) {
        kinds[standing_of(&section->comparisons[i]).kind]++;
        beaten += section->comparisons[i].lead == KB_A_BETTER;
    }
    if (kinds[NOT_COMPARED] == rivals)
        return UNCONTESTED;
    if (kinds[DECIDED] > 0)
        return beaten == rivals ? WON : SHARED;
    return kinds[TOO_FEW] + kinds[NOT_COMPARED] == rivals ? SMALL : OPEN;
}

void kb_describe_section(const kb_section *section, const kb_titles *planners, kb_text *out)
{
    const outcome result = outcome_of(section);
    if (result == NOT_RUN) {
        kb_text_printf(out, "There are no runs yet.");
    } else if (result == UNSOLVED) {
        kb_text_printf(out, "No run found a plan.");
    } else if (section->count == 1) {
        kb_text_printf(out, "Only %s ran, and it solved %zu of %zu runs.",
                       kb_title_of(planners, section->groups->planner), section->summaries->solved,
                       section->summaries->runs);
    } else {
        if (result != UNCONTESTED)
            describe_leader(section, planners, out);
        describe_rivals(section, planners, out);
    }
}

/* Or NULL. */
static const char *winner_of(const kb_section *section)
{
    return outcome_of(section) == WON ? section->comparisons->a->planner : NULL;
}

size_t kb_count_wins(const kb_section *sections, size_t count, const char *planner)
{
    size_t wins = 0;
    for (size_t i = 0; i < count; i++) {
        const bool leads =
            sections[i].count > 1 && strcmp(sections[i].comparisons->a->planner, planner) == 0;
        wins += leads && winner_of(&sections[i]);
    }
    return wins;
}

static void begin_with_share(size_t part, size_t whole, kb_text *out)
{
    part_sentences(out);
    if (whole == 1)
        kb_text_printf(out, "On this problem, ");
    else if (part < whole)
        kb_text_printf(out, "On %zu of %zu problems, ", part, whole);
    else if (whole == 2)
        kb_text_printf(out, "On both problems, ");
    else
        kb_text_printf(out, "On all %zu problems, ", whole);
}

static void describe_ranking(const kb_ranking *ranking, const kb_titles *planners, kb_text *out)
{
    if (ranking->count == 0)
        return;
    const kb_ranked *best = ranking->items;
    size_t tied = 1;
    while (tied < ranking->count && best[tied].mean_rank == best->mean_rank)
        tied++;
    for (size_t i = 0; i < tied && i < MAX_NAMED; i++) {
        part_items(i, tied, out);
        kb_text_printf(out, "%s", kb_title_of(planners, best[i].planner));
    }
    if (tied > MAX_NAMED)
        kb_text_printf(out, " and %zu more", tied - MAX_NAMED);
    kb_text_printf(out, " %s first", tied > 1 ? "tie for" : "ranks");
    if (ranking->problems > 1)
        kb_text_printf(out, " overall, with a mean rank of %.2f among %zu planners",
                       best->mean_rank, ranking->count);
    kb_text_printf(out, ".");
}

void kb_describe_sections(const kb_section *sections, size_t count, const kb_ranking *ranking,
                          const kb_titles *planners, kb_text *out)
{
    static const char *const sentences[OUTCOME_COUNT] = {
        [SHARED] = "no one planner is shown to beat all the others",
        [OPEN] = "no lead is significant",
        [SMALL] = "the sample is too small for any lead to be significant",
        [UNSOLVED] = "no run found a plan",
        [UNCONTESTED] = "there are no two planners to compare",
        [NOT_RUN] = "there are no runs yet"};
    size_t tally[OUTCOME_COUNT] = {0};
    describe_ranking(ranking, planners, out);
    for (size_t i = 0; i < count; i++) {
        const char *winner = winner_of(&sections[i]);
        tally[outcome_of(&sections[i])]++;
        if (!winner || kb_count_wins(sections, i, winner) > 0)
            continue;
        begin_with_share(kb_count_wins(sections, count, winner), count, out);
        kb_text_printf(out, "%s is significantly the best.", kb_title_of(planners, winner));
    }
    for (outcome each = SHARED; each < OUTCOME_COUNT; each++) {
        if (tally[each] == 0)
            continue;
        begin_with_share(tally[each], count, out);
        kb_text_printf(out, "%s.", sentences[each]);
    }
    if (count == 0)
        kb_text_printf(out, "This database has no runs yet.");
}
