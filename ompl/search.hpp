// What every planner of the plugin does. OMPL's `solve` is a loop that runs to its end, and the
// harness wants rounds. Calling it anew for each would change the algorithms, which keep state in
// its locals, so it runs on a fiber that yields between iterations.
#ifndef KB_OMPL_SEARCH_HPP
#define KB_OMPL_SEARCH_HPP

#include "fiber.hpp"
#include "space.hpp"

#include <ompl/base/Planner.h>
#include <ompl/base/ScopedState.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

namespace kb {

// A call of the host's that failed.
struct Failure : std::runtime_error {
    Failure(kb_status cause, const kb_error &error) : runtime_error(error.message), status(cause)
    {
    }
    kb_status status;
};

template <class Call, class... Arguments> void call_host(Call call, Arguments... arguments)
{
    kb_error error;
    const kb_status status = call(arguments..., &error);
    if (status != KB_OK)
        throw Failure(status, error);
}

struct Settings {
    const kb_parameter_def *declared;
    const double *values;

    double operator[](const char *name) const
    {
        for (std::size_t i = 0; declared[i].name != nullptr; i++) {
            if (std::strcmp(declared[i].name, name) == 0)
                return values[i];
        }
        return 0;
    }

    // OMPL takes parameters as text.
    void apply_to(ob::Planner &planner) const
    {
        for (std::size_t i = 0; declared[i].name != nullptr; i++) {
            const std::string name = declared[i].name;
            std::array<char, 32> text{};
            std::snprintf(text.data(), text.size(), "%.17g", values[i]);
            if (name != "cells" && name != "motions" &&
                !planner.params().setParam(name, text.data()))
                throw std::runtime_error(planner.getName() + " refuses its parameter " + name);
        }
    }
};

// A plan, as the host takes it.
struct Edges {
    std::vector<double> controls, durations, states;
};

class Search {
public:
    explicit Search(const kb_host *host) : host_(host), fiber_([this] { run(); })
    {
    }
    virtual ~Search() = default;

    void advance(std::uint64_t most)
    {
        if (std::exchange(preparing_, false))
            return;
        left_ = std::min<std::uint64_t>(most, host_->problem->batch);
        fiber_.resume();
    }

    // Lets `solve` return, and free what it holds. Call it before the destructor.
    void stop()
    {
        stopping_ = true;
        fiber_.resume();
    }

    void report(kb_standing &standing) const
    {
        standing.iterations = iterations_;
        // OMPL's own benchmarks leave setting up out of the time. Here it counts, and is shown.
        standing.preparing = preparing_ ? "setup_seconds" : nullptr;
        standing.nodes = count_nodes_();
        standing.goal_distance = solved_ ? 0 : goals_->nearest();
    }

    virtual void list_tree(kb_node_visitor *visit, void *context) const = 0;

protected:
    // Whether the search is to end. Asked at each turn of OMPL's loop.
    virtual bool should_end() = 0;

    // Hands the path to the host, and says whether to search on.
    virtual bool take(const ob::Path &path) = 0;

    // Before each edge that is tried. False once the search is to end.
    bool begin_iteration()
    {
        if (left_ == 0 && !stopping_)
            fiber_.yield();
        if (stopping_)
            return false;
        left_--;
        iterations_++;
        return true;
    }

    void define(const ob::SpaceInformationPtr &information)
    {
        information->setup();
        ob::ScopedState<> start(information);
        std::copy_n(host_->start, host_->state_size, state_of(start.get()).values);
        goals_ = std::make_shared<Goals>(information, host_);
        definition_ = std::make_shared<ob::ProblemDefinition>(information);
        definition_->addStartState(start);
        definition_->setGoal(goals_);
    }

    // `Opened` is a planner of OMPL's, with a count of its nodes.
    template <class Opened, class Information>
    std::shared_ptr<Opened> install(const Information &information, const Settings &settings)
    {
        auto planner = std::make_shared<Opened>(information);
        settings.apply_to(*planner);
        planner->setProblemDefinition(definition_);
        planner->setup();
        count_nodes_ = [opened = planner.get()] { return opened->nodes(); };
        planner_ = planner;
        return planner;
    }

    void report_plan(const Edges &edges)
    {
        call_host(host_->report_plan, host_, 0U, edges.durations.size(), edges.controls.data(),
                  edges.durations.data(), edges.states.empty() ? nullptr : edges.states.data());
        solved_ = true;
    }

    const kb_host *host_;
    std::shared_ptr<Goals> goals_;
    ob::ProblemDefinitionPtr definition_;
    ob::PlannerPtr planner_;
    bool stopping_ = false;

private:
    void run()
    {
        if (stopping_)
            return;
        if (host_->problem->goal_at(host_->problem, host_->start) >= 0) {
            report_plan({}); // OMPL would look for a way out of the goal and back
            return;
        }
        // A new condition for each call, since RRT* leaves its own terminated.
        const auto ask = [this] { return should_end(); };
        while (planner_->solve(ob::PlannerTerminationCondition(ask)) ==
                   ob::PlannerStatus::EXACT_SOLUTION &&
               !stopping_ && take(*definition_->getSolutionPath())) {
            definition_->clearSolutionPaths();
            left_ = 0; // the round ends, so that the plan is timed at once
        }
    }

    std::function<std::size_t()> count_nodes_;
    std::uint64_t iterations_ = 0, left_ = 0;
    bool preparing_ = true, solved_ = false;
    Fiber fiber_;
};

} // namespace kb

#endif
