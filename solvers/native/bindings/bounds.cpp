// What is derived before a search, as Python sees it.
#include "bindings/bindings.hpp"
#include "bounds/relaxation.hpp"

namespace taktline {

void bind_bounds(nb::module_& module) {
    nb::class_<Measure>(module, "Measure", "Weights under which no load exceeds a capacity.")
        .def_ro("weights", &Measure::weights)
        .def_ro("capacity", &Measure::capacity)
        .def_prop_ro("stations", &Measure::stations);
    module.def("stepped_measure", &stepped_measure, "times"_a, "cycle"_a, "k"_a);
    module.def("threshold_measure", &threshold_measure<Duration>, "times"_a, "cycle"_a);
    nb::class_<CostBound>(module, "CostBound", "Prices of tasks that bound the cost of equipment.")
        .def(nb::init<>())
        .def(nb::init<std::vector<Weight>, Weight, Cost>(), "prices"_a, "weight"_a, "cost"_a)
        .def_ro("prices", &CostBound::prices)
        .def_ro("weight", &CostBound::weight)
        .def_ro("cost", &CostBound::cost)
        .def("least_cost", &CostBound::least_cost, "total"_a);
    nb::class_<Feasibility>(module, "Feasibility",
                            "The constraints at a cycle time, with at most so many stations.")
        .def(nb::init<const Constraints&, Duration, Station, bool>(), "constraints"_a, "cycle"_a,
             "stations"_a, "tighten"_a, nb::keep_alive<1, 2>(), WithoutGil())
        .def("add_measure", &Feasibility::add_measure, "measure"_a)
        .def("inherit", &Feasibility::inherit, "looser"_a)
        .def_ro("cycle", &Feasibility::cycle)
        .def_ro("stations", &Feasibility::stations)
        .def_ro("times", &Feasibility::times)
        .def_ro("bound", &Feasibility::bound)
        .def_ro("setup_work", &Feasibility::setup_work)
        .def_prop_ro("stations_before",
                     [](const Feasibility& feasibility) { return feasibility.ahead[front]; })
        .def_prop_ro("stations_after",
                     [](const Feasibility& feasibility) { return feasibility.ahead[back]; });
    nb::class_<Relaxation>(module, "Relaxation", "The bin-packing relaxation of all tasks.")
        .def(
            "__init__",
            [](Relaxation* self, const Feasibility& feasibility, bool by_task) {
                const std::vector<Word> all = all_tasks_set(feasibility.graph.size);
                new (self) Relaxation(feasibility, all.data(), by_task);
            },
            "feasibility"_a, "by_task"_a, nb::keep_alive<1, 2>())
        .def_static("suits_tasks", &Relaxation::suits_tasks, "feasibility"_a)
        .def("run", &Relaxation::run, "budget"_a, "enough"_a = -1.0, WithoutGil())
        .def("measure",
             [](Relaxation& relaxation) {
                 Work work = 0;
                 return relaxation.measure(work);
             })
        .def("cost_bound", &Relaxation::cost_bound)
        .def_prop_ro("finished", &Relaxation::finished)
        .def_prop_ro("value", &Relaxation::value);
}

} // namespace taktline
