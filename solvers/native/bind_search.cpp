// The searches built on the load enumerator, as Python sees them.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "beam.hpp"
#include "exact.hpp"
#include "smoothing.hpp"

namespace nb = nanobind;
using namespace nb::literals;

namespace taktline {

namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using Lists = std::vector<std::vector<int>>;
using Times = std::vector<Duration>;

void bind_problem(nb::module_& module) {
    module.attr("CANNOT") = cannot;
    module.attr("EVERY_BRANCH") = Loads::every_branch;
    nb::class_<Tool>(module, "Tool").def(nb::init<Cost, Times>(), "cost"_a, "times"_a);
    nb::class_<Ceiling>(module, "Ceiling").def(nb::init<Duration, Times>(), "limit"_a, "times"_a);
    nb::class_<Shop>(module, "Shop", "A problem without its cycle time and number of stations.")
        .def(nb::init<const Graph&, bool, std::vector<Tool>, std::vector<Ceiling>, const Lists&,
                      const Lists&, Lists, Lists>(),
             "graph"_a, "u_shaped"_a, "tools"_a, "ceilings"_a, "together"_a, "apart"_a, "allowed"_a,
             "homes"_a, nb::keep_alive<1, 2>());
    nb::class_<Takt>(module, "Takt", "A shop at a cycle time, with at most so many stations.")
        .def(nb::init<const Shop&, Duration, Station, bool>(), "shop"_a, "cycle"_a, "stations"_a,
             "tighten"_a, nb::keep_alive<1, 2>(), Unlocked())
        .def("add_measure", &Takt::add_measure, "measure"_a)
        .def("inherit", &Takt::inherit, "looser"_a)
        .def_ro("cycle", &Takt::cycle)
        .def_ro("stations", &Takt::stations)
        .def_ro("times", &Takt::times)
        .def_ro("bound", &Takt::bound)
        .def_ro("setup_work", &Takt::setup_work)
        .def_prop_ro("stations_before", [](const Takt& takt) { return takt.ahead[front]; })
        .def_prop_ro("stations_after", [](const Takt& takt) { return takt.ahead[back]; });
}

void bind_bounds(nb::module_& module) {
    nb::class_<Measure>(module, "Measure", "Weights under which no load exceeds a capacity.")
        .def_ro("weights", &Measure::weights)
        .def_ro("capacity", &Measure::capacity)
        .def_prop_ro("stations", &Measure::stations);
    module.def("stepped_measure", &stepped_measure, "times"_a, "cycle"_a, "k"_a);
    module.def("threshold_measure", &threshold_measure, "times"_a, "cycle"_a);
    nb::class_<CostBound>(module, "CostBound", "Prices of tasks that bound the cost of tools.")
        .def(nb::init<>())
        .def(nb::init<std::vector<Weight>, Weight, Cost>(), "prices"_a, "weight"_a, "cost"_a)
        .def_ro("prices", &CostBound::prices)
        .def_ro("weight", &CostBound::weight)
        .def_ro("cost", &CostBound::cost)
        .def("least_cost", &CostBound::least_cost, "total"_a);
    nb::class_<Relaxation>(module, "Relaxation", "The bin-packing relaxation of all tasks.")
        .def(
            "__init__",
            [](Relaxation* self, const Takt& takt, bool by_task) {
                std::vector<Word> all(takt.graph.words);
                for (int task = 0; task < takt.graph.size; ++task)
                    add(all.data(), Task(task));
                new (self) Relaxation(takt, all.data(), by_task);
            },
            "takt"_a, "by_task"_a, nb::keep_alive<1, 2>())
        .def_static("suits_tasks", &Relaxation::suits_tasks, "takt"_a)
        .def("run", &Relaxation::run, "budget"_a, "enough"_a = -1.0, Unlocked())
        .def("measure",
             [](Relaxation& relaxation) {
                 Work work = 0;
                 return relaxation.measure(work);
             })
        .def("cost_bound", &Relaxation::cost_bound)
        .def_prop_ro("finished", &Relaxation::finished)
        .def_prop_ro("value", &Relaxation::value);
}

void bind_searches(nb::module_& module) {
    nb::enum_<Direction>(module, "Direction")
        .value("FORWARD", Direction::forward)
        .value("BACKWARD", Direction::backward);
    nb::class_<Target>(module, "Target", "The most stations and cost that a balance may have.")
        .def(nb::init<Station, Cost>(), "stations"_a, "cost"_a);
    nb::class_<Assignment>(module, "Assignment")
        .def_ro("stations", &Assignment::stations)
        .def_ro("tools", &Assignment::tools)
        .def_ro("station_count", &Assignment::station_count)
        .def_ro("cost", &Assignment::cost);
    nb::class_<BeamSettings>(module, "BeamSettings")
        .def(nb::init<Direction, int, int, Work, int, double, double, bool, bool>(), nb::kw_only(),
             "direction"_a, "width"_a, "children"_a, "load_work"_a, "fan"_a = Loads::every_branch,
             "ready_bonus"_a = 0.0, "cost_weight"_a = 0.0, "screened"_a = false,
             "dominance"_a = true);
    nb::class_<Beam>(module, "Beam", "A resumable beam search.")
        .def(nb::init<Takt&, Target, BeamSettings, std::vector<double>, const std::vector<double>&,
                      CostBound>(),
             "takt"_a, "target"_a, "settings"_a, "weights"_a, "priorities"_a, "cost_bound"_a,
             nb::keep_alive<1, 2>())
        .def("run", &Beam::run, "budget"_a, Unlocked())
        .def_prop_ro("finished", &Beam::finished)
        .def_prop_ro("reached", &Beam::reached)
        .def_prop_ro("best", [](const Beam& beam) { return beam.best(); });
    nb::class_<Exact>(module, "Exact", "A resumable branch, bound and remember search.")
        .def(nb::init<Takt&, Target, Direction, std::vector<double>, double, CostBound, bool>(),
             "takt"_a, "target"_a, "direction"_a, "weights"_a, "cost_weight"_a, "cost_bound"_a,
             "learning"_a, nb::keep_alive<1, 2>())
        .def("run", &Exact::run, "budget"_a, "memory"_a, Unlocked())
        .def("tighten", &Exact::tighten, "target"_a)
        .def_prop_ro("found", [](const Exact& exact) { return exact.found(); })
        .def_prop_ro("exhausted", &Exact::exhausted)
        .def_prop_ro("open_count", &Exact::open_count)
        .def_prop_ro("expanded", &Exact::expanded)
        .def_prop_ro("bytes", &Exact::bytes);
    nb::class_<Smoothing>(module, "Smoothing", "Simulated annealing towards even loads.")
        .def(nb::init<const Shop&, Duration, Cost, std::vector<int>, Station, std::vector<int>,
                      std::uint64_t>(),
             "shop"_a, "cycle"_a, "most_moves"_a, "stages"_a, "stations"_a, "tools"_a, "seed"_a,
             nb::keep_alive<1, 2>())
        .def("run", &Smoothing::run, "budget"_a, "temperature"_a, Unlocked())
        .def_prop_ro("best", &Smoothing::best)
        .def_prop_ro("best_squares", &Smoothing::best_squares);
}

} // namespace

void bind_search(nb::module_& module) {
    bind_problem(module);
    bind_bounds(module);
    bind_searches(module);
}

} // namespace taktline
