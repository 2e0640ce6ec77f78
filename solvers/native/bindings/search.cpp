// The searches built on the load enumerator, as Python sees them.
#include "bindings/bindings.hpp"
#include "search/beam.hpp"
#include "search/exact.hpp"

namespace taktline {

void bind_search(nb::module_& module) {
    module.attr("EVERY_BRANCH") = Loads::every_branch;
    nb::enum_<Direction>(module, "Direction")
        .value("FORWARD", Direction::forward)
        .value("BACKWARD", Direction::backward);
    nb::class_<Target>(module, "Target", "The most stations and cost that a balance may have.")
        .def(nb::init<Station, Cost, Station, bool>(), "stations"_a, "cost"_a,
             "extra"_a = Target::any, "spare_is_extra"_a = false);
    nb::class_<Assignment>(module, "Assignment")
        .def_ro("stations", &Assignment::stations)
        .def_ro("equipment", &Assignment::equipment)
        .def_ro("station_count", &Assignment::station_count)
        .def_ro("cost", &Assignment::cost);
    nb::class_<BeamSettings>(module, "BeamSettings")
        .def(nb::init<Direction, int, int, Work, int, double, double, double, bool, int>(),
             nb::kw_only(), "direction"_a, "width"_a, "children"_a, "load_work"_a,
             "fan"_a = Loads::every_branch, "ready_bonus"_a = 0.0, "cost_weight"_a = 0.0,
             "taper"_a = 0.0, "bounded"_a = false, "retreats"_a = 0);
    nb::class_<Beam>(module, "Beam", "A resumable beam search.")
        .def(nb::init<Feasibility&, Target, BeamSettings, std::vector<double>,
                      const std::vector<double>&, CostBound>(),
             "feasibility"_a, "target"_a, "settings"_a, "weights"_a, "priorities"_a, "cost_bound"_a,
             nb::keep_alive<1, 2>())
        .def("run", &Beam::run, "budget"_a, WithoutGil())
        .def_prop_ro("depth", &Beam::depth)
        .def_prop_ro("finished", &Beam::finished)
        .def_prop_ro("best", [](const Beam& beam) { return beam.best(); });
    nb::class_<Exact>(module, "Exact", "A resumable branch, bound and remember search.")
        .def(nb::init<Feasibility&, Target, Direction, std::vector<double>, double, CostBound,
                      bool>(),
             "feasibility"_a, "target"_a, "direction"_a, "weights"_a, "cost_weight"_a,
             "cost_bound"_a, "learning"_a, nb::keep_alive<1, 2>())
        .def("run", &Exact::run, "budget"_a, "memory"_a, WithoutGil())
        .def("learn_from", &Exact::learn_from, "other"_a)
        .def("tighten", &Exact::tighten, "target"_a)
        .def_prop_ro("found", [](const Exact& exact) { return exact.found(); })
        .def_prop_ro("exhausted", &Exact::exhausted)
        .def_prop_ro("open_count", &Exact::open_count)
        .def_prop_ro("closed_count", &Exact::closed_count)
        .def_prop_ro("expanded", &Exact::expanded)
        .def_prop_ro("bytes", &Exact::bytes);
}

} // namespace taktline
