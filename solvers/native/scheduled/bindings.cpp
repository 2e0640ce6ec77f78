// The searches for scheduled stations, as Python sees them.
#include "bindings/bindings.hpp"

#include <nanobind/stl/tuple.h>

#include "scheduled/beam.hpp"
#include "scheduled/exact.hpp"
#include "scheduled/partners.hpp"

namespace taktline::scheduled {

namespace {

using Row = std::tuple<int, Station, int, Duration>; // task, station, operator and start

std::vector<Row> rows_of(const std::vector<Placement>& placements) {
    std::vector<Row> rows;
    for (const Placement& each : placements)
        rows.emplace_back(each.task, each.station, each.by, each.start);
    return rows;
}

void bind_question(nb::module_& module) {
    nb::class_<Rules>(module, "ScheduledRules", "The pruning rules that searches may use.")
        .def(nb::init<bool, bool, bool, bool, bool>(), nb::kw_only(), "idle_gaps"_a,
             "maximal_loads"_a, "identical_operators"_a, "fewer_stations"_a, "other_loads"_a);
    nb::class_<Line>(module, "ScheduledLine", "A line with several operators at a station.")
        .def(nb::init<const Constraints&, int, std::vector<int>, Rules>(), "constraints"_a,
             "crew"_a, "sides"_a, "rules"_a, nb::keep_alive<1, 2>());
    module.def("find_scheduled_partners", &find_partners, "line"_a, "packing"_a);
    nb::class_<Question>(module, "ScheduledQuestion", "Is there a balance within these limits?")
        .def(
            "__init__",
            [](Question* self, const Line& line, Duration cycle, Station stations, int operators,
               int moves, bool tighten) {
                new (self) Question(line, {cycle, stations, operators, moves}, tighten);
            },
            "line"_a, "cycle"_a, "stations"_a, "operators"_a, "moves"_a, "tighten"_a,
            nb::keep_alive<1, 2>())
        .def("set_prices", &Question::set_prices, "measure"_a)
        .def_ro("refuted", &Question::refuted)
        .def_ro("setup_work", &Question::setup_work)
        .def_prop_ro("stations_before", [](const Question& q) { return q.windows[front].station; })
        .def_prop_ro("stations_after", [](const Question& q) { return q.windows[back].station; })
        .def_prop_ro("time_before", [](const Question& q) { return q.windows[front].start; })
        .def_prop_ro("time_after", [](const Question& q) { return q.windows[back].start; });
}

void bind_searches(nb::module_& module) {
    nb::class_<Preferences>(module, "ScheduledPreferences", "The order in which tasks are tried.")
        .def(nb::init<std::vector<float>, float, float>(), "priorities"_a, "fit"_a, "price_fit"_a);
    nb::class_<BeamSettings>(module, "ScheduledBeamSettings")
        .def(
            "__init__",
            [](BeamSettings* self, bool backward, int width, int dives, int retreats, float noise,
               std::uint64_t seed, bool by_operators, double station_price, double operator_price,
               double move_price) {
                new (self) BeamSettings{Side(backward), width,     dives,        retreats,
                                        noise,          seed,      by_operators, station_price,
                                        operator_price, move_price};
            },
            nb::kw_only(), "backward"_a, "width"_a, "dives"_a, "retreats"_a, "noise"_a, "seed"_a,
            "by_operators"_a, "station_price"_a, "operator_price"_a, "move_price"_a);
    nb::class_<Beam>(module, "ScheduledBeam", "A resumable beam search.")
        .def(nb::init<const Question&, BeamSettings, std::vector<double>, Preferences>(),
             "question"_a, "settings"_a, "weights"_a, "preferences"_a, nb::keep_alive<1, 2>())
        .def("run", &Beam::run, "budget"_a, WithoutGil())
        .def_prop_ro("finished", &Beam::finished)
        .def_prop_ro("found", [](const Beam& beam) { return rows_of(beam.found()); });
    nb::class_<Exact>(module, "ScheduledExact", "A resumable branch, bound and remember search.")
        .def(
            "__init__",
            [](Exact* self, const Question& question, bool backward, Preferences preferences,
               std::size_t memory) {
                new (self) Exact(question, Side(backward), std::move(preferences), memory);
            },
            "question"_a, "backward"_a, "preferences"_a, "memory"_a, nb::keep_alive<1, 2>())
        .def("run", &Exact::run, "budget"_a, WithoutGil())
        .def_prop_ro("found", [](const Exact& exact) { return rows_of(exact.found()); })
        .def_prop_ro("exhausted", &Exact::exhausted)
        .def_prop_ro("deepest", &Exact::deepest);
}

} // namespace

} // namespace taktline::scheduled

void taktline::bind_scheduled(nb::module_& module) {
    scheduled::bind_question(module);
    scheduled::bind_searches(module);
}
