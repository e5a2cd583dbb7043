// OMPL's planners at their best: one flat array a state, sizes known when compiling, collision
// tested at the steps alone, and the neighbour index compiled here for this processor.
#include "flat.h"

#include <ompl/base/OptimizationObjective.h>
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/sst/SST.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>
#include <ompl/datastructures/NearestNeighborsGNATNoThreadSafety.h>

#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <ctime>

namespace ob = ompl::base;
namespace oc = ompl::control;

namespace {

// `Angles` has a bit for each coordinate that wraps; `Attitude` is where a quaternion begins.
template <int Size, unsigned Angles, int Attitude, int Dimensions> struct layout {
    static constexpr int size = Size, attitude = Attitude, dimensions = Dimensions;
    static constexpr bool wraps(int i)
    {
        return Angles >> i & 1;
    }
    static constexpr bool turns(int i)
    {
        return Attitude >= 0 && i >= Attitude && i < Attitude + 4;
    }
};

// One more number follows the coordinates: the time since the start, which is the cost.
double *values(const ob::State *state)
{
    return state->as<ob::RealVectorStateSpace::StateType>()->values;
}

template <class Layout> double distance_of(const double *weights, const double *a, const double *b)
{
    double sum = 0, dot = 0;
#pragma GCC unroll 16
    for (int i = 0; i < Layout::size; i++) {
        if (Layout::turns(i)) {
            dot += a[i] * b[i];
            continue;
        }
        double gap = std::fabs(a[i] - b[i]);
        if (Layout::wraps(i))
            gap = std::min(gap, 2 * M_PI - gap);
        sum += (weights[i] * gap) * (weights[i] * gap);
    }
    if constexpr (Layout::attitude >= 0) {
        const double weight = weights[Layout::attitude];
        const double turn = weight > 0 ? 2 * weight * std::acos(std::min(std::fabs(dot), 1.0)) : 0;
        sum += turn * turn;
    }
    return std::sqrt(sum);
}

template <class Layout> void sample(const flat_problem &problem, ompl::RNG &random, double *state)
{
    for (int i = 0; i < Layout::size; i++) {
        if (!Layout::turns(i))
            state[i] = random.uniformReal(problem.min[i], problem.max[i]);
    }
    if constexpr (Layout::attitude >= 0)
        random.quaternion(state + Layout::attitude);
    state[Layout::size] = 0;
}

template <class Layout> struct sampler : ob::RealVectorStateSampler {
    const flat_problem &problem;

    sampler(const ob::StateSpace *space, const flat_problem &flat)
        : RealVectorStateSampler(space), problem(flat)
    {
    }
    void sampleUniform(ob::State *state) override
    {
        sample<Layout>(problem, rng_, values(state));
    }
};

template <class Layout> struct space : ob::RealVectorStateSpace {
    const flat_problem &problem;

    explicit space(const flat_problem &flat) : RealVectorStateSpace(Layout::size + 1), problem(flat)
    {
        setBounds(-1e9, 1e9); // unused: the sampler and the validity test have the real ones
    }
    double distance(const ob::State *a, const ob::State *b) const override
    {
        return distance_of<Layout>(problem.weights, values(a), values(b));
    }
    ob::StateSamplerPtr allocDefaultStateSampler() const override
    {
        return std::make_shared<sampler<Layout>>(this, problem);
    }
    void registerProjections() override
    {
    }
};

template <class Layout> struct validity : ob::StateValidityChecker {
    const flat_problem &problem;

    validity(const ob::SpaceInformationPtr &information, const flat_problem &flat)
        : StateValidityChecker(information), problem(flat)
    {
    }
    bool isValid(const ob::State *state) const override
    {
        const double *x = values(state);
#pragma GCC unroll 16
        for (int i = 0; i < Layout::size; i++) {
            if (!Layout::wraps(i) && !Layout::turns(i) &&
                (x[i] < problem.min[i] || x[i] > problem.max[i]))
                return false;
        }
        for (const flat_box *box = problem.boxes; box < problem.boxes + problem.box_count; box++) {
            double sum = 0;
            for (int i = 0; i < Layout::dimensions; i++) {
                const double gap = std::max(std::fabs(x[i] - box->center[i]) - box->half[i], 0.0);
                sum += gap * gap;
            }
            if (sum <= problem.radius * problem.radius)
                return false;
        }
        return true;
    }
};

double cpu_seconds()
{
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

struct tally {
    double origin = 0, cost = INFINITY;
    std::uint64_t iterations = 0, steps = 0;

    void print(const char *event)
    {
        const double seconds = cpu_seconds() - origin;
        std::printf("{\"event\": \"%s\", \"seconds\": %.9g, \"iterations\": %" PRIu64
                    ", \"steps\": %" PRIu64,
                    event, seconds, iterations, steps);
        if (cost < INFINITY)
            std::printf(", \"cost\": %.17g", cost);
        std::printf("}\n");
        origin = cpu_seconds() - seconds;
    }
};

template <class Layout> struct propagator : oc::StatePropagator {
    const flat_problem &problem;
    tally &count;

    propagator(const oc::SpaceInformationPtr &information, const flat_problem &flat, tally &counted)
        : StatePropagator(information), problem(flat), count(counted)
    {
    }
    void propagate(const ob::State *from, const oc::Control *control, double seconds,
                   ob::State *to) const override
    {
        problem.step(problem.constants, values(from),
                     control->as<oc::RealVectorControlSpace::ControlType>()->values, seconds,
                     values(to));
        values(to)[Layout::size] = values(from)[Layout::size] + seconds;
        count.steps++;
    }
};

// A planner asks about each node that it adds, so this sees every plan as it is found.
template <class Layout> struct goal : ob::GoalSampleableRegion {
    const flat_problem &problem;
    tally &count;
    mutable ompl::RNG random;

    goal(const ob::SpaceInformationPtr &information, const flat_problem &flat, tally &counted)
        : GoalSampleableRegion(information), problem(flat), count(counted)
    {
        setThreshold(flat.goal_radius);
    }
    double distanceGoal(const ob::State *state) const override
    {
        const double *x = values(state);
        const double distance = distance_of<Layout>(problem.goal_weights, x, problem.goal);
        if (distance < problem.goal_radius && x[Layout::size] < count.cost) {
            count.cost = x[Layout::size];
            count.print("plan");
        }
        return distance;
    }
    void sampleGoal(ob::State *state) const override
    {
        sample<Layout>(problem, random, values(state));
        for (int i = 0; i < Layout::size; i++) {
            if (problem.goal_weights[i] > 0)
                values(state)[i] = problem.goal[i];
        }
    }
    unsigned maxSampleCount() const override
    {
        return UINT32_MAX;
    }
};

template <class Layout> struct least_time : ob::OptimizationObjective {
    using OptimizationObjective::OptimizationObjective;

    ob::Cost stateCost(const ob::State * /*state*/) const override
    {
        return ob::Cost(0);
    }
    ob::Cost motionCost(const ob::State *from, const ob::State *to) const override
    {
        return ob::Cost(values(to)[Layout::size] - values(from)[Layout::size]);
    }
};

// OMPL's default. Degrees of 4 and 16, smaller leaves and rebalancing were all slower.
template <class Motion> using gnat = ompl::NearestNeighborsGNATNoThreadSafety<Motion>;

ob::PlannerPtr make_planner(const char *name, const oc::SpaceInformationPtr &information,
                            const ob::ProblemDefinitionPtr &definition, const flat_problem &problem)
{
    if (std::strcmp(name, "sst") == 0) {
        auto sst = std::make_shared<oc::SST>(information);
        sst->setProblemDefinition(definition);
        sst->setGoalBias(problem.goal_bias);
        sst->setSelectionRadius(problem.selection_radius);
        sst->setPruningRadius(problem.pruning_radius);
        sst->setNearestNeighbors<gnat>();
        return sst;
    }
    if (std::strcmp(name, "rrt") != 0)
        return nullptr;
    auto rrt = std::make_shared<oc::RRT>(information);
    rrt->setProblemDefinition(definition);
    rrt->setGoalBias(problem.goal_bias);
    rrt->setNearestNeighbors<gnat>();
    return rrt;
}

template <class Layout> bool solve(const flat_problem &problem, const char *name, double seconds)
{
    tally count;
    auto states = std::make_shared<space<Layout>>(problem);
    auto controls = std::make_shared<oc::RealVectorControlSpace>(states, problem.control_size);
    ob::RealVectorBounds limits(problem.control_size);
    limits.low.assign(problem.control_min, problem.control_min + problem.control_size);
    limits.high.assign(problem.control_max, problem.control_max + problem.control_size);
    controls->setBounds(limits);

    auto information = std::make_shared<oc::SpaceInformation>(states, controls);
    information->setStateValidityChecker(std::make_shared<validity<Layout>>(information, problem));
    information->setStatePropagator(
        std::make_shared<propagator<Layout>>(information, problem, count));
    information->setPropagationStepSize(problem.time_step);
    information->setMinMaxControlDuration(problem.min_steps, problem.max_steps);
    information->setup();

    ob::ScopedState<> start(states);
    std::copy_n(problem.start, Layout::size, values(start.get()));
    values(start.get())[Layout::size] = 0;
    auto definition = std::make_shared<ob::ProblemDefinition>(information);
    definition->addStartState(start);
    definition->setGoal(std::make_shared<goal<Layout>>(information, problem, count));
    definition->setOptimizationObjective(std::make_shared<least_time<Layout>>(information));

    const ob::PlannerPtr planner = make_planner(name, information, definition, problem);
    if (!planner)
        return false;
    // A planner asks once an iteration. The CPU clock takes a system call, so it is read seldom.
    count.origin = cpu_seconds();
    planner->solve(ob::PlannerTerminationCondition(
        [&] { return ++count.iterations % 256 == 0 && cpu_seconds() - count.origin >= seconds; }));
    count.print("end");
    return true;
}

} // namespace

int flat_solve(const flat_problem *problem, const char *planner, unsigned seed, double seconds)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
    ompl::RNG::setSeed(seed);
    const std::string robot = problem->robot;
    if (robot == "pendulum")
        return solve<layout<2, 0b1, -1, 0>>(*problem, planner, seconds);
    if (robot == "acrobot")
        return solve<layout<4, 0b11, -1, 0>>(*problem, planner, seconds);
    if (robot == "car")
        return solve<layout<5, 0b100, -1, 2>>(*problem, planner, seconds);
    return robot == "quadrotor" && solve<layout<13, 0, 3, 3>>(*problem, planner, seconds);
}
