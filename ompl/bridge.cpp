#include "bridge.h"

#include "control.hpp"
#include "geometric.hpp"

#include <ompl/util/Console.h>
#include <ompl/util/RandomNumbers.h>

namespace {

template <class Work> kb_status guarded(kb_error *error, const Work &work)
{
    try {
        work();
        return KB_OK;
    } catch (const kb::Failure &failure) {
        return kb_plugin_fail(error, failure.status, failure.what());
    } catch (const std::bad_alloc &) {
        return kb_plugin_fail(error, KB_NO_MEMORY, "out of memory");
    } catch (const std::exception &failure) {
        std::snprintf(error->message, sizeof error->message, "OMPL failed: %s", failure.what());
        return KB_FAILED;
    }
}

// OMPL seeds all its generators from one, for the whole process, which takes 32 bits and not 0. It
// complains if it has been used before, though seeding it again does work.
void seed_ompl(std::uint64_t seed)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(static_cast<std::uint_fast32_t>(seed % UINT32_MAX + 1));
    ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
}

} // namespace

kb_status kb_ompl_create(kb_ompl_kind kind, const kb_parameter_def *declared, const double *values,
                         const kb_host *host, void **planner, kb_error *error)
{
    return guarded(error, [&] {
        const kb::Settings settings{declared, values};
        kb::Search *search = nullptr;
        seed_ompl(host->seed);
        if (kind < KB_OMPL_GEOMETRIC_RRT)
            search = new kb::control::Search(kind, settings, host);
        else
            search = new kb::geometric::Search(kind, settings, host);
        *planner = search;
    });
}

kb_status kb_ompl_advance(void *planner, uint64_t most, kb_error *error)
{
    return guarded(error, [&] { static_cast<kb::Search *>(planner)->advance(most); });
}

void kb_ompl_report(const void *planner, kb_standing *standing)
{
    static_cast<const kb::Search *>(planner)->report(*standing);
}

// Neither of these has a way to fail: a picture then lacks branches, and an end leaks.

void kb_ompl_list_tree(const void *planner, kb_node_visitor *visit, void *context)
{
    kb_error ignored;
    guarded(&ignored, [&] { static_cast<const kb::Search *>(planner)->list_tree(visit, context); });
}

void kb_ompl_destroy(void *planner)
{
    auto *search = static_cast<kb::Search *>(planner);
    kb_error ignored;
    guarded(&ignored, [&] { search->stop(); });
    delete search;
}
