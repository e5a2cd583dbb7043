// OMPL's planners for robots with dynamics, over the host's propagation.
#ifndef KB_OMPL_CONTROL_HPP
#define KB_OMPL_CONTROL_HPP

#include "bridge.h"
#include "search.hpp"

#include <ompl/base/OptimizationObjective.h>
#include <ompl/control/PathControl.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/sst/SST.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

namespace kb::control {

namespace oc = ompl::control;

// Takes a node's parent, which is null at the root, the edge from there, and the node.
using NodeVisitor = std::function<void(const ob::State *from, const oc::Control *control,
                                       unsigned steps, const ob::State *to, bool active)>;

template <class Motions> void visit_motions(const Motions &motions, const NodeVisitor &visit)
{
    for (const auto *m : motions)
        visit(m->parent ? m->parent->state : nullptr, m->control, m->steps, m->state, true);
}

// Each of these only reads what its planner keeps protected, unless it says otherwise.

struct Sst : oc::SST {
    using SST::SST;

    // The goals decide what is an improvement, since they know the terminal costs.
    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &condition) override
    {
        prevSolutionCost_ = opt_->infiniteCost();
        return SST::solve(condition);
    }

    std::size_t nodes() const
    {
        return nn_->size();
    }

    void each(const NodeVisitor &visit) const
    {
        std::vector<Motion *> motions;
        nn_->list(motions);
        for (const Motion *m : motions)
            visit(m->parent_ ? m->parent_->state_ : nullptr, m->control_, m->steps_, m->state_,
                  !m->inactive_);
    }
};

struct Rrt : oc::RRT {
    using RRT::RRT;

    std::size_t nodes() const
    {
        return nn_->size();
    }

    void each(const NodeVisitor &visit) const
    {
        std::vector<Motion *> motions;
        nn_->list(motions);
        visit_motions(motions, visit);
    }
};

struct Est : oc::EST {
    using EST::EST;

    std::size_t nodes() const
    {
        return tree_.size;
    }

    void each(const NodeVisitor &visit) const
    {
        for (const auto &cell : tree_.grid)
            visit_motions(cell.second->data.motions_, visit);
    }
};

struct Kpiece : oc::KPIECE1 {
    using KPIECE1::KPIECE1;

    std::size_t nodes() const
    {
        return tree_.size;
    }

    void each(const NodeVisitor &visit) const
    {
        for (const auto &cell : tree_.grid)
            visit_motions(cell.second->data->motions, visit);
    }
};

// The problem's cost. Any plan satisfies it, so that SST returns with each that the goals accept.
struct Objective : ob::OptimizationObjective {
    using OptimizationObjective::OptimizationObjective;

    ob::Cost stateCost(const ob::State * /*state*/) const override
    {
        return identityCost();
    }

    ob::Cost motionCost(const ob::State * /*from*/, const ob::State *to) const override
    {
        return ob::Cost(state_of(to).trail.last_cost);
    }

    bool isSatisfied(ob::Cost /*cost*/) const override
    {
        return true;
    }
};

// OMPL propagates a step at a time. RRT, EST and KPIECE keep the valid part of an edge that
// collides, and need that. SST keeps an edge whole or not at all, so it is spared the calls: its
// one step of OMPL's is a whole edge, whose length is drawn as a last coordinate of the control.
class Search final : public kb::Search {
public:
    Search(kb_ompl_kind kind, const Settings &settings, const kb_host *host)
        : kb::Search(host), problem_(host->problem), whole_edges_(kind == KB_OMPL_SST)
    {
        const auto space = std::make_shared<Space>(host);
        // The position, as in OMPL's own spaces of poses; or else the first two coordinates.
        if (settings["cells"] > 0)
            space->project_onto(std::max<std::size_t>(problem_->position_size, 2),
                                settings["cells"]);
        const auto information = std::make_shared<oc::SpaceInformation>(space, controls_of(space));
        information->setPropagationStepSize(problem_->time_step);
        information->setMinMaxControlDuration(whole_edges_ ? 1 : problem_->min_steps,
                                              whole_edges_ ? 1 : problem_->max_steps);
        information->setStatePropagator(
            [this](const ob::State *from, const oc::Control *control, double /*duration*/,
                   ob::State *to) { step(state_of(from), control, state_of(to)); });
        information->setStateValidityChecker(
            [](const ob::State *state) { return state_of(state).trail.valid; });
        define(information);
        definition_->setOptimizationObjective(std::make_shared<Objective>(information));

        if (kind == KB_OMPL_SST)
            open<Sst>(information, settings);
        else if (kind == KB_OMPL_RRT)
            open<Rrt>(information, settings);
        else if (kind == KB_OMPL_EST)
            open<Est>(information, settings);
        else
            open<Kpiece>(information, settings);
    }

    void list_tree(kb_node_visitor *visit, void *context) const override
    {
        each_node_([&](const ob::State *from, const oc::Control *control, unsigned steps,
                       const ob::State *to, bool active) {
            visit(context, from ? state_of(from).values : nullptr, values_of(control),
                  duration_of(control, steps), state_of(to).values, state_of(to).trail.cost,
                  active);
        });
    }

private:
    template <class Opened>
    void open(const oc::SpaceInformationPtr &information, const Settings &settings)
    {
        each_node_ = [opened = install<Opened>(information, settings).get()](
                         const NodeVisitor &visit) { opened->each(visit); };
    }

    oc::ControlSpacePtr controls_of(const ob::StateSpacePtr &space) const
    {
        const kb_space_view *axes = problem_->controls;
        ob::RealVectorBounds bounds(0);
        bounds.low.assign(axes->sample_min, axes->sample_min + axes->size);
        bounds.high.assign(axes->sample_max, axes->sample_max + axes->size);
        if (whole_edges_) {
            bounds.low.push_back(problem_->min_steps);
            bounds.high.push_back(problem_->max_steps + 1.0);
        }
        const auto size = static_cast<unsigned>(bounds.low.size());
        auto controls = std::make_shared<oc::RealVectorControlSpace>(space, size);
        controls->setBounds(bounds);
        return controls;
    }

    static const double *values_of(const oc::Control *control)
    {
        return control->as<oc::RealVectorControlSpace::ControlType>()->values;
    }

    // Of so many of OMPL's steps.
    double duration_of(const oc::Control *control, unsigned steps) const
    {
        if (!whole_edges_)
            return steps * problem_->time_step;
        const double drawn = std::floor(values_of(control)[problem_->controls->size]);
        return steps * std::min<double>(drawn, problem_->max_steps) * problem_->time_step;
    }

    const kb_motion &propagate(const double *from, const oc::Control *control, double duration)
    {
        kb_motion &motion = *host_->motions[0];
        motion.from = from;
        motion.duration = duration;
        std::copy_n(values_of(control), problem_->controls->size, motion.control);
        call_host(host_->propagate, host_, 1U);
        return motion;
    }

    // `to` may be `from`.
    void step(const State &from, const oc::Control *control, State &to)
    {
        const kb_motion &motion = propagate(from.values, control, duration_of(control, 1));
        to.trail = {from.trail.cost + motion.cost, motion.cost, motion.valid};
        if (motion.valid)
            std::copy_n(motion.to, host_->state_size, to.values);
    }

    void add_edge(const oc::Control *control, double duration, const double *to, Edges &edges) const
    {
        edges.controls.insert(edges.controls.end(), values_of(control),
                              values_of(control) + problem_->controls->size);
        edges.durations.push_back(duration);
        edges.states.insert(edges.states.end(), to, to + host_->state_size);
    }

    // An engine that starts afresh with each edge need not end in the same state after one long
    // edge as after its steps one by one. Where it does not, the plan lists the steps.
    void add_steps(const double *from, const oc::Control *control, unsigned steps, const double *to,
                   Edges &edges)
    {
        const double duration = duration_of(control, steps);
        if (steps > 1) {
            const kb_motion &whole = propagate(from, control, duration);
            if (!whole.valid || !std::equal(to, to + host_->state_size, whole.to)) {
                for (unsigned i = 0; i < steps; i++) {
                    const double step = duration_of(control, 1);
                    add_edge(control, step, propagate(from, control, step).to, edges);
                    from = &*(edges.states.end() - static_cast<long>(host_->state_size));
                }
                return;
            }
        }
        add_edge(control, duration, to, edges);
    }

    bool should_end() override
    {
        return !begin_iteration();
    }

    bool take(const ob::Path &found) override
    {
        const auto &path = static_cast<const oc::PathControl &>(found);
        const auto count = static_cast<unsigned>(path.getControlCount());
        Edges edges;
        for (unsigned i = 0; i < count; i++) {
            const long steps = std::lround(path.getControlDuration(i) / problem_->time_step);
            add_steps(state_of(path.getState(i)).values, path.getControl(i),
                      static_cast<unsigned>(steps), state_of(path.getState(i + 1)).values, edges);
        }
        report_plan(edges);
        goals_->demand_better_than(path.getState(count));
        return true;
    }

    const kb_problem_view *problem_;
    bool whole_edges_;
    std::function<void(const NodeVisitor &)> each_node_;
};

} // namespace kb::control

#endif
