// The search for the cheapest equipment, as Python sees it.
#include "bindings/bindings.hpp"
#include "equipment/sweep.hpp"

namespace taktline {

void bind_equipment(nb::module_& module) {
    using namespace equipment;
    module.attr("MOST_PRICED_TASKS") = most_tasks;
    nb::class_<Pricing>(module, "Pricing", "What the branches of a line with equipment share.")
        .def(nb::init<const Constraints&, Duration>(), "constraints"_a, "cycle"_a);
    nb::class_<Prices>(module, "Prices", "Valid prices of the tasks and of a station.")
        .def(nb::init<>())
        .def_prop_ro(
            "station", [](const Prices& prices) { return double(prices.station) / dearest_worth; },
            "As a part of the dearest type's cost.");
    nb::class_<Branch>(module, "Branch", "The balances with one number of stations.")
        .def(nb::init<Pricing&, Station, const Prices&, Cost>(), "pricing"_a, "stations"_a,
             "prices"_a, "target"_a, nb::keep_alive<1, 2>())
        .def("start_relaxation", &Branch::start_relaxation, "spare"_a)
        .def("start_refinement", &Branch::start_refinement)
        .def("relax", &Branch::relax, "budget"_a, WithoutGil())
        .def("tighten", &Branch::tighten, "target"_a)
        .def("bound_for", &Branch::bound_for, "stations"_a)
        .def(
            "end_cost",
            [](const Branch& branch, Direction from) {
                return branch.duals().front().ends[side_of(from)].back();
            },
            "direction"_a,
            "The reduced cost that sweeps in this direction have proven under the newest prices.")
        .def_prop_ro("relaxed", &Branch::relaxed)

        .def_prop_ro("bound", &Branch::bound)
        .def_prop_ro("prices", [](const Branch& branch) { return branch.prices(); });
    nb::enum_<Aim>(module, "Aim")
        .value("BALANCE", Aim::balance)
        .value("BOUND", Aim::bound)
        .value("END", Aim::end);
    nb::class_<Sweep>(module, "Sweep", "A resumable beam search that raises its branch's bound.")
        .def(nb::init<Branch&, Direction, Aim, int, double, double>(), "branch"_a, "direction"_a,
             "aim"_a, "width"_a, "learning"_a, "reserve"_a, nb::keep_alive<1, 2>())
        .def("run", &Sweep::run, "budget"_a, WithoutGil())
        .def_prop_ro("finished", &Sweep::finished)
        .def_prop_ro("best", [](const Sweep& sweep) { return sweep.best(); });
}

} // namespace taktline
