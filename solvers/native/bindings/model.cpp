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
        .def(nb::init<Amount, std::vector<Amount>, bool>(), "limit"_a, "amounts"_a,
             "per_operator"_a = false);
    nb::class_<Machines>(module, "Machines").def(nb::init<Lists, int>(), "of"_a, "most"_a);
    nb::class_<Variation>(module, "Variation")
        .def(
            "__init__",
            [](Variation* self, const std::vector<std::int64_t>& high,
               const std::vector<std::uint64_t>& low, std::int64_t scale) {
                new (self) Variation{{}, scale};
                for (std::size_t task = 0; task < high.size(); ++task)
                    self->variances.push_back(Wide(high[task]) << 64 | low.at(task));
            },
            "high"_a, "low"_a, "scale"_a, "Each variance comes as its upper and lower 64 bits.");
    nb::class_<Parallel>(module, "Parallel")
        .def(nb::init<int, Station, bool, std::vector<int>>(), "most"_a, "positions"_a, "limited"_a,
             "needed"_a);
    nb::class_<Pruning>(module, "Pruning", "The pruning rules and bounds that searches may use.")
        .def(nb::init<bool, bool, bool, bool, bool, bool, bool, bool, bool, bool>(), nb::kw_only(),
             "maximal_loads"_a, "jackson"_a, "raised_times"_a, "forced_task"_a, "fewer_stations"_a,
             "heads_and_tails"_a, "measures"_a, "counting_measures"_a = false,
             "dominant_states"_a = false, "idle_ends"_a = false);
    nb::class_<Constraints>(module, "Constraints",
                            "A problem without its cycle time and number of stations.")
        .def(
            "__init__",
            [](Constraints* self, const Graph& graph, bool u_shaped,
               std::vector<EquipmentType> equipment, std::vector<Resource> resources,
               const Lists& together, const Lists& apart, Lists allowed, Lists current,
               Pruning pruning, std::optional<Machines> machines,
               std::optional<Variation> variation, std::optional<Parallel> parallel) {
                new (self) Constraints(
                    graph, u_shaped, std::move(equipment), std::move(resources), together, apart,
                    std::move(allowed), std::move(current), pruning, machines.value_or(Machines()),
                    variation.value_or(Variation()), parallel.value_or(Parallel()));
            },
            "graph"_a, "u_shaped"_a, "equipment"_a, "resources"_a, "together"_a, "apart"_a,
            "allowed"_a, "current"_a, "pruning"_a, "machines"_a = nb::none(),
            "variation"_a = nb::none(), "parallel"_a = nb::none(), nb::keep_alive<1, 2>());
}

} // namespace taktline
