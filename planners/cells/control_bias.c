#include "planners/cells/control_bias.h"

#include <string.h>

enum { PARTS = KB_STRATA - 3, UNIFORM = KB_STRATA };
enum { EDGES_A_DEAL = 256, UNIFORM_ONE_IN = 8 };

/* A stratum gets one ticket, and of the rest a share by the fourth power of its reward a try,
 * as a region does by its free volume in Kino-PAX. Few tries leave it near the mean. */
static void deal_tickets(kb_strata *s)
{
    const double memory = 0.95, prior = 8;
    double tried = 1, earned = 1, sums[KB_STRATA], sum = 0;
    for (size_t i = 0; i < KB_STRATA; i++) {
        tried += s->tried[i] *= memory;
        earned += s->earned[i] *= memory;
    }
    for (size_t i = 0; i < KB_STRATA; i++) {
        const double rate = (s->earned[i] + prior) / (s->tried[i] * earned / tried + prior);
        sums[i] = sum += (rate * rate) * (rate * rate);
        s->tickets[i] = (uint8_t)i;
    }
    const size_t dealt = KB_STRATUM_TICKETS - KB_STRATA;
    for (size_t ticket = 0, i = 0; ticket < dealt; ticket++) {
        while (i + 1 < KB_STRATA && sums[i] * (double)dealt < sum * ((double)ticket + 0.5))
            i++;
        s->tickets[KB_STRATA + ticket] = (uint8_t)i;
    }
}

void kb_control_bias_init(kb_control_bias *bias, const kb_problem *problem)
{
    bias->problem = problem;
    bias->unweighed = 0;
    for (size_t k = 0; k < problem->controls.size; k++) {
        const kb_coordinate *c = &problem->controls.coordinates[k];
        kb_strata *s = memset(&bias->controls[k], 0, sizeof *s);
        for (size_t i = 0; i < PARTS; i++) {
            s->width[i] = kb_sample_width(c) / PARTS;
            s->min[i] = kb_sample_min(c) + (double)i * s->width[i];
        }
        s->min[PARTS] = kb_sample_min(c);
        s->min[PARTS + 1] = kb_sample_max(c);
        s->min[PARTS + 2] = kb_min(kb_max(0, kb_sample_min(c)), kb_sample_max(c));
        deal_tickets(s);
    }
}

static void draw_edge(kb_control_bias *bias, kb_edge *edge, uint8_t *drawn, kb_random *random)
{
    const kb_problem *problem = bias->problem;
    for (size_t k = 0; k < problem->controls.size; k++) {
        kb_strata *s = &bias->controls[k];
        const uint64_t bits = kb_random_bits(random);
        const uint8_t i = drawn[k] = s->tickets[bits % KB_STRATUM_TICKETS];
        const double value = s->min[i] + s->width[i] * ((double)(int64_t)(bits >> 11) * 0x1p-53);
        edge->control[k] = kb_min(value, problem->controls.coordinates[k].max);
        s->tried[i]++;
    }
    const uint64_t choices = (uint64_t)problem->max_steps - problem->min_steps + 1;
    edge->duration = (double)(int64_t)(problem->min_steps + kb_random_below(random, choices)) *
                     problem->time_step;
}

void kb_control_bias_draw(kb_control_bias *bias, kb_edges *edges, kb_random *random)
{
    const size_t size = bias->problem->controls.size;
    for (size_t i = 0; i < edges->count; i++) {
        if (bias->unweighed++ % UNIFORM_ONE_IN > 0) {
            draw_edge(bias, &edges->edge[i], bias->drawn[i], random);
        } else {
            kb_edge_randomize(&edges->edge[i], bias->problem, random);
            memset(bias->drawn[i], UNIFORM, sizeof bias->drawn[i]);
        }
    }
    for (size_t k = 0; bias->unweighed >= EDGES_A_DEAL && k < size; k++)
        deal_tickets(&bias->controls[k]);
    bias->unweighed %= EDGES_A_DEAL;
}

void kb_control_bias_reward(kb_control_bias *bias, size_t edge, double reward)
{
    for (size_t k = 0; k < bias->problem->controls.size; k++)
        bias->controls[k].earned[bias->drawn[edge][k]] += reward;
}
