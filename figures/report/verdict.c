#include "figures/report/verdict.h"

#include "results/tables/comparison_table.h"

enum { MAX_NAMED = 6 };

/* How a rival stands to the leader. */
typedef enum standing {
    WORSE_IN_BOTH,
    COSTLIER,
    SOLVES_FEWER,
    SOLVES_MORE,
    CHEAPER,
    UNDECIDED,
    TOO_FEW_RUNS,
    NOT_COMPARED,
    STANDING_COUNT
} standing;

static standing standing_of(const kb_comparison *item)
{
    if (item->pairs == 0)
        return NOT_COMPARED;
    if (item->lead == KB_CANNOT_TELL)
        return item->too_few_runs ? TOO_FEW_RUNS : UNDECIDED;
    if (item->lead & KB_B_BETTER)
        return item->success.lead == KB_B_BETTER ? SOLVES_MORE : CHEAPER;
    if (item->success.lead && item->cost.lead)
        return WORSE_IN_BOTH;
    return item->cost.lead ? COSTLIER : SOLVES_FEWER;
}

static size_t count_rivals(const kb_section *section, standing wanted)
{
    size_t count = 0;
    for (size_t i = 0; i + 1 < section->count; i++)
        count += standing_of(&section->comparisons[i]) == wanted;
    return count;
}

static void name_rivals(const kb_section *section, standing wanted, const kb_titles *planners,
                        kb_text *out)
{
    const size_t count = count_rivals(section, wanted);
    for (size_t i = 0, named = 0; i + 1 < section->count && named < MAX_NAMED; i++) {
        const kb_comparison *item = &section->comparisons[i];
        if (standing_of(item) != wanted)
            continue;
        if (named++ > 0)
            kb_text_printf(out, "%s", named == count ? " and " : ", ");
        kb_text_printf(out, "%s", kb_title_of(planners, item->b->planner));
    }
    if (count > MAX_NAMED)
        kb_text_printf(out, " and %zu more", count - MAX_NAMED);
}

static void part_sentences(kb_text *out)
{
    kb_text_printf(out, "%s", out->size > 0 ? " " : "");
}

static void describe_rivals(const kb_section *section, const kb_titles *planners, kb_text *out)
{
    /* The words before the leader's name, before the rivals', and after those. */
    static const char *const sentences[STANDING_COUNT][3] = {
        [WORSE_IN_BOTH] = {"", " solves more runs than ", ", and at a lower cost."},
        [COSTLIER] = {"", " has a lower cost than ", "."},
        [SOLVES_FEWER] = {"", " solves more runs than ", "."},
        [SOLVES_MORE] = {"", " leads in median cost, but solves fewer runs than ", "."},
        [CHEAPER] = {"", " leads in the median, but its runs tend to cost more than those of ",
                     "."},
        [UNDECIDED] = {"The runs cannot tell ", " from ", "."},
        [TOO_FEW_RUNS] = {"The runs cannot tell ", " from ",
                          ": there are too few to show any difference."},
        [NOT_COMPARED] = {"", " could not be compared with ", "."}};
    for (standing each = 0; each < STANDING_COUNT; each++) {
        if (count_rivals(section, each) == 0)
            continue;
        part_sentences(out);
        kb_text_printf(out, "%s%s%s", sentences[each][0],
                       kb_title_of(planners, section->comparisons->a->planner), sentences[each][1]);
        name_rivals(section, each, planners, out);
        kb_text_printf(out, "%s", sentences[each][2]);
    }
    for (size_t i = 0, named = 0; i + 1 < section->count && named < MAX_NAMED; i++) {
        const kb_comparison *item = &section->comparisons[i];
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

typedef enum outcome { WON, SHARED, OPEN, UNSOLVED, UNCONTESTED, NOT_RUN, OUTCOME_COUNT } outcome;

static outcome outcome_of(const kb_section *section)
{
    size_t planners = 0, solved = 0;
    for (size_t i = 0; i < section->count; i++) {
        planners += section->summaries[i].runs > 0;
        solved += section->summaries[i].solved;
    }
    if (solved == 0)
        return planners > 0 ? UNSOLVED : NOT_RUN;
    if (count_rivals(section, NOT_COMPARED) == section->count - 1)
        return UNCONTESTED;
    const size_t beaten = count_rivals(section, WORSE_IN_BOTH) + count_rivals(section, COSTLIER) +
                          count_rivals(section, SOLVES_FEWER);
    if (beaten == section->count - 1)
        return WON;
    return count_rivals(section, UNDECIDED) + count_rivals(section, TOO_FEW_RUNS) ==
                   section->count - 1
               ? OPEN
               : SHARED;
}

void kb_describe_section(const kb_section *section, const kb_titles *planners, kb_text *out)
{
    const outcome result = outcome_of(section);
    if (result == NOT_RUN)
        kb_text_printf(out, "There are no runs yet.");
    else if (result == UNSOLVED)
        kb_text_printf(out, "No run found a plan.");
    else if (section->count == 1)
        kb_text_printf(out, "Only %s ran, and it solved %zu of %zu runs.",
                       kb_title_of(planners, section->groups->planner), section->summaries->solved,
                       section->summaries->runs);
    else
        describe_rivals(section, planners, out);
}

/* Or NULL. */
static const char *winner_of(const kb_section *section)
{
    return outcome_of(section) == WON ? section->comparisons->a->planner : NULL;
}

static size_t count_wins(const kb_section *sections, size_t count, const char *planner)
{
    size_t wins = 0;
    for (size_t i = 0; i < count; i++) {
        const char *winner = winner_of(&sections[i]);
        wins += winner && strcmp(winner, planner) == 0;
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

void kb_describe_sections(const kb_section *sections, size_t count, const kb_titles *planners,
                          kb_text *out)
{
    static const char *const sentences[OUTCOME_COUNT] = {
        [SHARED] = "no one planner is shown to beat all the others",
        [OPEN] = "the runs cannot tell which planner is best",
        [UNSOLVED] = "no run found a plan",
        [UNCONTESTED] = "there are no two planners to compare",
        [NOT_RUN] = "there are no runs yet"};
    size_t tally[OUTCOME_COUNT] = {0};
    for (size_t i = 0; i < count; i++) {
        const char *winner = winner_of(&sections[i]);
        tally[outcome_of(&sections[i])]++;
        if (!winner || count_wins(sections, i, winner) > 0)
            continue;
        begin_with_share(count_wins(sections, count, winner), count, out);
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
