// A problem's states and goals, as OMPL sees them.
#ifndef KB_OMPL_SPACE_HPP
#define KB_OMPL_SPACE_HPP

#include "kinobench/planner.h"

#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/base/spaces/RealVectorStateProjections.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/tools/config/MagicConstants.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace kb {

namespace ob = ompl::base;

// How a state was reached, which OMPL copies along with it.
struct Trail {
    double cost = 0;      // from the start
    double last_cost = 0; // of the last propagation
    bool valid = true;
};

// Its `values` are a whole state of the host's, of which OMPL knows only the named coordinates.
struct State : ob::RealVectorStateSpace::StateType {
    Trail trail;
};

inline State &state_of(ob::State *state)
{
    return *static_cast<State *>(state);
}

inline const State &state_of(const ob::State *state)
{
    return *static_cast<const State *>(state);
}

class Space : public ob::RealVectorStateSpace {
public:
    explicit Space(const kb_host *host)
        : RealVectorStateSpace(static_cast<unsigned>(host->problem->states->size)), host_(host),
          axes_(host->problem->states)
    {
        bounds_.low.assign(axes_->sample_min, axes_->sample_min + dimension_);
        bounds_.high.assign(axes_->sample_max, axes_->sample_max + dimension_);
    }

    // One block a state, so that the trail costs OMPL no time.
    ob::State *allocState() const override
    {
        auto *state = new (operator new(sizeof(State) + host_->state_size * sizeof(double))) State;
        state->values = reinterpret_cast<double *>(state + 1);
        std::fill_n(state->values, host_->state_size, 0.0);
        return state;
    }

    void freeState(ob::State *state) const override
    {
        operator delete(&state_of(state));
    }

    void copyState(ob::State *to, const ob::State *from) const override
    {
        std::copy_n(state_of(from).values, host_->state_size, state_of(to).values);
        state_of(to).trail = state_of(from).trail;
    }

    double distance(const ob::State *a, const ob::State *b) const override
    {
        return host_->problem->distance(host_->problem, state_of(a).values, state_of(b).values);
    }

    // The simulator tests bounds along with collision.
    bool satisfiesBounds(const ob::State * /*state*/) const override
    {
        return true;
    }

    ob::StateSamplerPtr allocDefaultStateSampler() const override
    {
        return std::make_shared<Sampler>(this);
    }

    // Makes the default projection a grid over the first coordinates, with `cells` a side.
    void project_onto(std::size_t coordinates, double cells)
    {
        std::vector<unsigned> axes(std::min<std::size_t>(coordinates, dimension_));
        std::iota(axes.begin(), axes.end(), 0U);
        std::vector<double> sides = bounds_.getDifference();
        sides.resize(axes.size());
        for (double &side : sides)
            side = side > 0 ? side / cells : 1;
        registerDefaultProjection(
            std::make_shared<ob::RealVectorOrthogonalProjectionEvaluator>(this, sides, axes));
    }

    // OMPL gives a space of one or two coordinates its identity projection, which in 1.5.2 takes a
    // count of bytes for one of coordinates, and aborts. This is the same grid.
    void registerProjections() override
    {
        if (dimension_ > 2)
            RealVectorStateSpace::registerProjections();
        else if (!hasDefaultProjection())
            project_onto(dimension_, ompl::magic::PROJECTION_DIMENSION_SPLITS);
    }

protected:
    // An angle goes to within half a turn of 0, and anything else stays as it is.
    double wrapped(unsigned axis, double value) const
    {
        const bool past = std::abs(value) > M_PI && axes_->kinds[axis] == KB_ANGLE;
        return past ? std::remainder(value, 2 * M_PI) : value;
    }

    const kb_host *host_;
    const kb_space_view *axes_;

private:
    class Sampler : public ob::RealVectorStateSampler {
    public:
        explicit Sampler(const Space *space) : RealVectorStateSampler(space), own_(space)
        {
        }

        void sampleUniform(ob::State *state) override
        {
            own_->host_->sample_state(own_->host_, 0, state_of(state).values);
            state_of(state).trail = {};
        }

        void sampleUniformNear(ob::State *state, const ob::State *near, double reach) override
        {
            for (unsigned i = 0; i < own_->dimension_; i++) {
                const double centre = state_of(near).values[i];
                double low = centre - reach, high = centre + reach;
                if (own_->axes_->kinds[i] != KB_ANGLE) {
                    low = std::clamp(low, own_->axes_->min[i], own_->axes_->max[i]);
                    high = std::clamp(high, low, own_->axes_->max[i]);
                }
                state_of(state).values[i] = own_->wrapped(i, rng_.uniformReal(low, high));
            }
            state_of(state).trail = {};
        }

    private:
        const Space *own_;
    };
};

// All of the problem's goals. A sample is the centre of each in turn, with any coordinate that the
// goal leaves free drawn uniformly.
class Goals : public ob::GoalSampleableRegion {
public:
    Goals(const ob::SpaceInformationPtr &information, const kb_host *host)
        : GoalSampleableRegion(information), host_(host), problem_(host->problem),
          nearest_(problem_->goal_distance(problem_, host->start))
    {
        threshold_ = INFINITY;
        for (std::size_t goal = 0; goal < problem_->goal_count; goal++) {
            const double *weights = problem_->goal_weights(problem_, goal);
            const bool whole = std::all_of(weights, weights + problem_->states->size,
                                           [](double weight) { return weight > 0; });
            distinct_ += whole ? 1 : samples_of_a_partial_goal;
            threshold_ = std::min(threshold_, problem_->goal_radius(problem_, goal));
        }
    }

    double distanceGoal(const ob::State *state) const override
    {
        return problem_->goal_distance(problem_, state_of(state).values);
    }

    bool isSatisfied(const ob::State *state) const override
    {
        return isSatisfied(state, nullptr);
    }

    // Only at less than the price to beat, so that a planner returns with an improvement alone.
    bool isSatisfied(const ob::State *state, double *distance) const override
    {
        const double outside = distanceGoal(state);
        nearest_ = std::min(nearest_, outside);
        if (distance != nullptr)
            *distance = outside;
        return outside <= 0 && price(state) < to_beat_;
    }

    void sampleGoal(ob::State *state) const override
    {
        const std::size_t goal = drawn_++ % problem_->goal_count;
        const double *centre = problem_->goal_state(problem_, goal);
        const double *weights = problem_->goal_weights(problem_, goal);
        double *values = state_of(state).values;
        host_->sample_state(host_, 0, values);
        for (std::size_t i = 0; i < problem_->states->size; i++)
            values[i] = weights[i] > 0 ? centre[i] : values[i];
        state_of(state).trail = {};
    }

    unsigned maxSampleCount() const override
    {
        return distinct_;
    }

    // Or a planner whose goals all collide would sleep until another came.
    bool couldSample() const override
    {
        return drawn_ < distinct_;
    }

    // Infinite outside every goal.
    double terminal_cost(const ob::State *state) const
    {
        const int goal = problem_->goal_at(problem_, state_of(state).values);
        return goal < 0 ? INFINITY
                        : problem_->goal_terminal_cost(problem_, static_cast<std::size_t>(goal));
    }

    // Sums of the same steps in another order differ in their last bits, which is no saving.
    void demand_better_than(const ob::State *end)
    {
        to_beat_ = price(end) * (1 - 1e-9);
    }

    double nearest() const
    {
        return nearest_;
    }

private:
    static constexpr unsigned samples_of_a_partial_goal = 100;

    double price(const ob::State *state) const
    {
        return state_of(state).trail.cost + terminal_cost(state);
    }

    const kb_host *host_;
    const kb_problem_view *problem_;
    unsigned distinct_ = 0;
    double to_beat_ = INFINITY;
    mutable double nearest_;
    mutable std::size_t drawn_ = 0;
};

} // namespace kb

#endif
