// The line and its constraints, as Python sees them.
#include "bindings/bindings.hpp"
#include "model/constraints.hpp"

namespace taktline {

void bind_model(nb::module_& module) {
    nb::class_<Graph>(module, "Graph", "Precedences and their transitive closure.")
        .def(nb::init<std::vector<Duration>, const Lists&>(), "times"_a, "predecessors"_a,
             WithoutGil())
        .def_prop_ro(
            "time_before", [](const Graph& graph) { return graph.time_before[front]; },
            "For each task, the time of all its direct and indirect predecessors.")
        .def_prop_ro("time_after", [](const Graph& graph) { return graph.time_before[back]; })
        .def_prop_ro("count_before", [](const Graph& graph) { return graph.count_before[front]; })
        .def_prop_ro("count_after", [](const Graph& graph) { return graph.count_before[back]; });
    module.attr("CANNOT") = cannot;
    nb::class_<EquipmentType>(module, "EquipmentType")
        .def(nb::init<Cost, std::vector<Duration>>(), "cost"_a, "times"_a);
    nb::class_<Resource>(module, "Resource")
        .def(nb::init<Amount, std::vector<Amount>>(), "limit"_a, "amounts"_a);
    nb::class_<Pruning>(module, "Pruning", "The pruning rules and bounds that searches may use.")
        .def(nb::init<bool, bool, bool, bool, bool, bool, bool>(), nb::kw_only(), "maximal_loads"_a,
             "jackson"_a, "raised_times"_a, "forced_task"_a, "fewer_stations"_a,
             "heads_and_tails"_a, "measures"_a);
    nb::class_<Constraints>(module, "Constraints",
                            "A problem without its cycle time and number of stations.")
        .def(nb::init<const Graph&, bool, std::vector<EquipmentType>, std::vector<Resource>,
                      const Lists&, const Lists&, Lists, Lists, Pruning>(),
             "graph"_a, "u_shaped"_a, "equipment"_a, "resources"_a, "together"_a, "apart"_a,
             "allowed"_a, "current"_a, "pruning"_a, nb::keep_alive<1, 2>());
}

} // namespace taktline
