// The priority rules and the tabu search, as Python sees them.
#include <nanobind/nanobind.h>
#include <nanobind/stl/vector.h>

#include "priority.hpp"

namespace nb = nanobind;
using namespace nb::literals;

namespace taktline {
namespace {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

void bind_priority(nb::module_& module) {
    nb::enum_<PriorityRule>(module, "PriorityRule")
        .value("MAX_TIME", PriorityRule::max_time)
        .value("MAX_PW", PriorityRule::max_pw)
        .value("MAX_F", PriorityRule::max_f)
        .value("MAX_IF", PriorityRule::max_if)
        .value("MAX_TIME_L", PriorityRule::max_time_l)
        .value("MAX_TIME_SLACK", PriorityRule::max_time_slack)
        .value("MAX_TS_AVAIL", PriorityRule::max_ts_avail)
        .value("RANDOM", PriorityRule::random);
    nb::enum_<PriorityDirection>(module, "PriorityDirection")
        .value("FORWARD", PriorityDirection::forward)
        .value("BACKWARD", PriorityDirection::backward)
        .value("BOTH", PriorityDirection::both);
    nb::class_<PriorityPass>(module, "PriorityPass", "One priority rule, for any cycle time.")
        .def(
            "__init__",
            [](PriorityPass* self, const Graph& graph, PriorityRule rule,
               PriorityDirection direction, bool dynamic, bool task_oriented, std::uint64_t seed) {
                new (self) PriorityPass(graph, {rule, direction, dynamic, task_oriented}, seed);
            },
            "graph"_a, "rule"_a, "direction"_a, "dynamic"_a, "task_oriented"_a, "seed"_a,
            nb::keep_alive<1, 2>())
        .def("start", &PriorityPass::start, "cycle_time"_a, "aim"_a, WithoutGil(),
             "Begin a pass. The rules that need latest stations reckon with `aim` stations.")
        .def("run", &PriorityPass::run, "budget"_a, WithoutGil(), "Go on; return the work done.")
        .def_prop_ro("done", &PriorityPass::done)
        .def_prop_ro("station_count", &PriorityPass::station_count)
        .def_prop_ro("largest_load", &PriorityPass::largest_load)
        .def_prop_ro("stations", &PriorityPass::stations);
}

} // namespace

void bind_heuristics(nb::module_& module) { bind_priority(module); }

} // namespace taktline
