// OMPL's planners without dynamics, over the host's straight lines.
#ifndef KB_OMPL_GEOMETRIC_HPP
#define KB_OMPL_GEOMETRIC_HPP

#include "bridge.h"
#include "search.hpp"

#include "kinobench/lines.h"

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/geometric/planners/est/BiEST.h>
#include <ompl/geometric/planners/fmt/FMT.h>
#include <ompl/geometric/planners/kpiece/KPIECE1.h>
#include <ompl/geometric/planners/rrt/BiTRRT.h>
#include <ompl/geometric/planners/rrt/RRT.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <numeric>

namespace kb::geometric {

namespace og = ompl::geometric;

// Each of these only reads what its planner keeps protected.

template <class Planner> struct OneTree : Planner {
    using Planner::Planner;

    std::size_t nodes() const
    {
        return this->nn_->size();
    }
};

template <class Planner> struct TwoTrees : Planner {
    using Planner::Planner;

    std::size_t nodes() const
    {
        return this->tStart_->size() + this->tGoal_->size();
    }
};

struct Biest : og::BiEST {
    using BiEST::BiEST;

    std::size_t nodes() const
    {
        return startMotions_.size() + goalMotions_.size();
    }
};

struct Kpiece : og::KPIECE1 {
    using KPIECE1::KPIECE1;

    std::size_t nodes() const
    {
        return disc_.getMotionCount();
    }
};

// Euclidean, as the lines' resolution is, with angles going the short way round.
class JointSpace : public Space {
public:
    JointSpace(const kb_host *host, double resolution) : Space(host), resolution_(resolution)
    {
    }

    double distance(const ob::State *a, const ob::State *b) const override
    {
        double sum = 0;
        for (unsigned i = 0; i < dimension_; i++) {
            const double gap = wrapped(i, state_of(b).values[i] - state_of(a).values[i]);
            sum += gap * gap;
        }
        return std::sqrt(sum);
    }

    void interpolate(const ob::State *from, const ob::State *to, double share,
                     ob::State *state) const override
    {
        for (unsigned i = 0; i < dimension_; i++) {
            const double start = state_of(from).values[i];
            const double gap = wrapped(i, state_of(to).values[i] - start);
            state_of(state).values[i] = wrapped(i, start + share * gap);
        }
    }

    // The longest valid segment keeps its default: BiTRRT joins its trees within ten of those, and
    // would hardly ever do so at a fine resolution.
    unsigned validSegmentCount(const ob::State *a, const ob::State *b) const override
    {
        return static_cast<unsigned>(std::max(1.0, std::ceil(distance(a, b) / resolution_)));
    }

private:
    double resolution_;
};

class Search final : public kb::Search {
public:
    Search(kb_ompl_kind kind, const Settings &settings, const kb_host *host)
        : kb::Search(host), lines_(static_cast<const kb_lines *>(
                                host->find_capability(host, KB_LINES, KB_LINES_VERSION))),
          space_(std::make_shared<JointSpace>(host, lines_->resolution(host->simulator))),
          control_(host->problem->controls->size), goes_on_(kind == KB_OMPL_RRT_STAR)
    {
        const auto information = std::make_shared<ob::SpaceInformation>(space_);
        information->setStateValidityChecker([this](const ob::State *state) {
            bool valid = false;
            lines_->test_states(host_->simulator, state_of(state).values, 1, &valid);
            return valid;
        });
        information->setMotionValidator(std::make_shared<Validator>(
            information.get(), this, settings["motions"] == double{KB_OMPL_OWN_MOTIONS}));
        define(information);
        objective_ = std::make_shared<Objective>(information, this);
        objective_->setCostThreshold(objective_->infiniteCost());
        // BiTRRT follows a cost of states, and its default is the one for a problem that has none.
        if (kind != KB_OMPL_BITRRT)
            definition_->setOptimizationObjective(objective_);
        open(kind, information, settings);
    }

    // From each root outwards, since OMPL's edges in a goal's tree point either way.
    void list_tree(kb_node_visitor *visit, void *context) const override
    {
        ob::PlannerData data(planner_->getSpaceInformation());
        planner_->getPlannerData(data);
        std::vector<bool> seen(data.numVertices());
        const auto state = [&](unsigned vertex) { return data.getVertex(vertex).getState(); };
        const unsigned starts = data.numStartVertices();
        for (unsigned i = 0; i < starts + data.numGoalVertices(); i++) {
            const unsigned root =
                i < starts ? data.getStartIndex(i) : data.getGoalIndex(i - starts);
            if (seen[root])
                continue;
            seen[root] = true;
            visit(context, nullptr, control_.data(), 0, state_of(state(root)).values, 0, true);
            for (std::vector<std::pair<unsigned, double>> open{{root, 0}}; !open.empty();) {
                const auto [from, cost] = open.back();
                open.pop_back();
                for (const unsigned to : neighbours(data, from)) {
                    if (seen[to])
                        continue;
                    seen[to] = true;
                    open.emplace_back(to, cost + cost_of(state(from), state(to)));
                    const double duration = follow(state(from), state(to));
                    visit(context, state_of(state(from)).values, control_.data(), duration,
                          state_of(state(to)).values, open.back().second, true);
                }
            }
        }
    }

private:
    struct Objective : ob::PathLengthOptimizationObjective {
        Objective(const ob::SpaceInformationPtr &information, const Search *owner)
            : PathLengthOptimizationObjective(information), search(owner)
        {
        }

        ob::Cost motionCost(const ob::State *from, const ob::State *to) const override
        {
            return ob::Cost(search->cost_of(from, to));
        }

        const Search *search;
    };

    // Each line that OMPL asks about is one iteration.
    struct Validator : ob::DiscreteMotionValidator {
        Validator(ob::SpaceInformation *information, Search *owner, bool as_it_is)
            : DiscreteMotionValidator(information), search(owner), stock(as_it_is)
        {
        }

        bool checkMotion(const ob::State *from, const ob::State *to) const override
        {
            return search->begin_iteration() &&
                   (stock ? DiscreteMotionValidator::checkMotion(from, to)
                          : search->is_free(from, to));
        }

        bool checkMotion(const ob::State *from, const ob::State *to,
                         std::pair<ob::State *, double> &last) const override
        {
            last.second = 0;
            if (!search->begin_iteration())
                return false;
            if (stock)
                return DiscreteMotionValidator::checkMotion(from, to, last);
            last.second = search->free_share(from, to);
            if (last.second < 1 && last.first != nullptr)
                search->space_->interpolate(from, to, last.second, last.first);
            return last.second == 1;
        }

        Search *search;
        bool stock;
    };

    void open(kb_ompl_kind kind, const ob::SpaceInformationPtr &information,
              const Settings &settings)
    {
        if (kind == KB_OMPL_GEOMETRIC_RRT)
            install<OneTree<og::RRT>>(information, settings);
        else if (kind == KB_OMPL_RRT_CONNECT)
            install<TwoTrees<og::RRTConnect>>(information, settings);
        else if (kind == KB_OMPL_RRT_STAR)
            install<OneTree<og::RRTstar>>(information, settings);
        else if (kind == KB_OMPL_FMT)
            install<OneTree<og::FMT>>(information, settings);
        else if (kind == KB_OMPL_GEOMETRIC_KPIECE)
            install<Kpiece>(information, settings);
        else if (kind == KB_OMPL_BIEST)
            install<Biest>(information, settings);
        else
            install<TwoTrees<og::BiTRRT>>(information, settings);
    }

    static std::vector<unsigned> neighbours(const ob::PlannerData &data, unsigned vertex)
    {
        std::vector<unsigned> out, in;
        data.getEdges(vertex, out);
        data.getIncomingEdges(vertex, in);
        out.insert(out.end(), in.begin(), in.end());
        return out;
    }

    bool is_free(const ob::State *from, const ob::State *to) const
    {
        return lines_->test_line(host_->simulator, state_of(from).values, state_of(to).values);
    }

    // How much of a line is free from its start, to the resolution. It goes in long pieces until
    // one fails, so that it tests hardly more states than a walk along the line would.
    double free_share(const ob::State *from, const ob::State *to) const
    {
        const unsigned segments = space_->validSegmentCount(from, to);
        ob::ScopedState<> near(space_), far(space_);
        unsigned free = 0;
        for (unsigned piece = 7; free < segments;) {
            const unsigned end = std::min(free + piece, segments);
            space_->interpolate(from, to, static_cast<double>(free) / segments, near.get());
            space_->interpolate(from, to, static_cast<double>(end) / segments, far.get());
            if (is_free(near.get(), far.get()))
                free = end;
            else if (end - free > 1)
                piece = (end - free) / 2;
            else
                break;
        }
        return static_cast<double>(free) / segments;
    }

    // Sets `control_` to the line's, and gives its duration.
    double follow(const ob::State *from, const ob::State *to) const
    {
        double duration = 0;
        lines_->line_edge(host_->simulator, state_of(from).values, state_of(to).values,
                          control_.data(), &duration);
        return duration;
    }

    double cost_of(const ob::State *from, const ob::State *to) const
    {
        if (!by_time_ && !by_effort_)
            return space_->distance(from, to);
        const double duration = follow(from, to);
        return by_time_ ? duration
                        : duration * std::inner_product(control_.begin(), control_.end(),
                                                        control_.begin(), 0.0);
    }

    bool should_end() override
    {
        return stopping_;
    }

    bool take(const ob::Path &found) override
    {
        const auto &path = static_cast<const og::PathGeometric &>(found);
        Edges edges;
        for (unsigned i = 1; i < path.getStateCount(); i++) {
            const double duration = follow(path.getState(i - 1), path.getState(i));
            if (duration > 0) {
                edges.controls.insert(edges.controls.end(), control_.begin(), control_.end());
                edges.durations.push_back(duration);
            }
        }
        report_plan(edges);
        objective_->setCostThreshold(ob::Cost(path.cost(objective_).value() * (1 - 1e-9)));
        return goes_on_;
    }

    const kb_lines *lines_;
    std::shared_ptr<JointSpace> space_;
    ob::OptimizationObjectivePtr objective_;
    mutable std::vector<double> control_;
    bool goes_on_;
    bool by_time_ = std::strcmp(host_->problem->cost, "time") == 0;
    bool by_effort_ = std::strcmp(host_->problem->cost, "effort") == 0;
};

} // namespace kb::geometric

#endif
