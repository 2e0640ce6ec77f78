// The one private module through which Python reaches the kernels.
#include <nanobind/nanobind.h>
#include <nanobind/stl/vector.h>

#include "graph.hpp"

namespace nb = nanobind;
using namespace nb::literals;

namespace taktline {

void bind_search(nb::module_& module);
void bind_heuristics(nb::module_& module);

static void bind_graph(nb::module_& module) {
    nb::class_<Graph>(module, "Graph", "Precedences and their transitive closure.")
        .def(nb::init<std::vector<Duration>, const std::vector<std::vector<int>>&>(), "times"_a,
             "predecessors"_a, nb::call_guard<nb::gil_scoped_release>())
        .def_prop_ro(
            "time_before", [](const Graph& graph) { return graph.time_before[front]; },
            "For each task, the time of all its direct and indirect predecessors.")
        .def_prop_ro("time_after", [](const Graph& graph) { return graph.time_before[back]; })
        .def_prop_ro("count_before", [](const Graph& graph) { return graph.count_before[front]; })
        .def_prop_ro("count_after", [](const Graph& graph) { return graph.count_before[back]; });
}

} // namespace taktline

NB_MODULE(_native, module) {
    nb::set_leak_warnings(false);
    taktline::bind_graph(module);
    taktline::bind_search(module);
    taktline::bind_heuristics(module);
}
