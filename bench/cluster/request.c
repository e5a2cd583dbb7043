#include "bench/cluster/request.h"

#include "models/equations/equations.h"
#include "physics/analytic/articulated.h"

#include <math.h>

enum { MAX_RUNS_A_WORKER = 1000 };

static const double margin = 1.25;
static const double seconds_a_run = 10; /* to be found hung, or to have plans checked */
static const double setups_a_run = 4;   /* each check sets the engine up too */
static const double seconds_a_task = 300, bytes_a_task = 256 << 20;

/* With AVX2 and full lanes, an instruction of a robot's rates costs 2 ns a step. An arm's servos
 * and self-collision work on pairs of joints, and cost 0.15 µs for each pair of coordinates. */
static const double an_instruction = 3e-8, a_pair_of_coordinates = 1e-6;
static const double four_calls = 5e-4; /* of a function for the rates, which may be in Python */

/* For a robot whose size the engine's own figure cannot allow for; else 0. */
static double guess_step_seconds(const kb_robot *robot)
{
    const kb_equations *equations = kb_equations_of(robot->model);
    if (equations)
        return equations->function ? four_calls
                                   : an_instruction * (double)equations->derivative.length;
    const double size = (double)robot->states.size;
    return kb_is_articulated(robot->model) ? a_pair_of_coordinates * size * size : 0;
}

/* Several times what a step and a search for a neighbour take, since too short a limit costs a try.
 */
static double guess_seconds(const kb_experiment *experiment)
{
    const kb_problem *problem = &experiment->problem->problem;
    const kb_budget *budget = &experiment->budget;
    const double a_step =
        fmax(experiment->problem->engine->max_step_seconds, guess_step_seconds(problem->robot));
    const double steps_an_edge = (problem->min_steps + problem->max_steps) / 2.0;
    const double iterations =
        fmin(budget->iterations ? (double)budget->iterations : INFINITY,
             budget->steps ? (double)budget->steps / steps_an_edge : INFINITY);
    return iterations * (5e-5 + steps_an_edge * a_step);
}

void kb_appetite_include(kb_appetite *appetite, const kb_experiment *experiment)
{
    const kb_budget *budget = &experiment->budget;
    appetite->guessed |= budget->seconds == 0;
    appetite->seconds =
        fmax(appetite->seconds, budget->seconds > 0 ? budget->seconds : guess_seconds(experiment));
    appetite->setup_seconds = fmax(appetite->setup_seconds, experiment->problem->setup_seconds);
    appetite->bytes =
        fmax(appetite->bytes, budget->bytes ? (double)budget->bytes : KB_TASK_BYTES_A_RUN);
    if (experiment->problem->threads > appetite->threads)
        appetite->threads = experiment->problem->threads;
}

uint64_t kb_runs_a_task(const kb_appetite *appetite, double task_seconds, uint64_t workers)
{
    const double each = floor(task_seconds / appetite->seconds + 1e-9);
    return workers * (uint64_t)fmin(fmax(each, 1), MAX_RUNS_A_WORKER);
}

kb_slurm_resources kb_request_for(const kb_appetite *appetite, uint64_t runs, uint64_t workers,
                                  uint64_t tries)
{
    const double year = 365 * 24 * 60;
    const double waves = ceil((double)runs / (double)workers);
    const double stretch = appetite->guessed ? (double)(1U << tries) : margin;
    const double beside =
        fmin(seconds_a_run, 1 + appetite->seconds) + floor(setups_a_run * appetite->setup_seconds);
    const double seconds = waves * (appetite->seconds * stretch + beside) + seconds_a_task;
    const double bytes = (double)workers * appetite->bytes * margin + bytes_a_task;
    return (kb_slurm_resources){(uint64_t)fmin(ceil(seconds / 60), year),
                                (uint64_t)ceil(bytes / (1 << 20)),
                                workers * (appetite->threads > 1 ? appetite->threads : 1)};
}
