// The priority rules, the local searches and next fit, as Python sees them.
#include "bindings/bindings.hpp"
#include "heuristics/annealing.hpp"
#include "heuristics/load_shares.hpp"
#include "heuristics/next_fit.hpp"
#include "heuristics/priority.hpp"
#include "heuristics/repair.hpp"
#include "heuristics/smoothing.hpp"
#include "heuristics/tabu.hpp"

namespace taktline {
namespace {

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

void bind_tabu(nb::module_& module) {
    nb::enum_<TabuLength>(module, "TabuLength")
        .value("F7", TabuLength::f7)
        .value("F15", TabuLength::f15)
        .value("S15", TabuLength::s15)
        .value("DTL", TabuLength::dtl);
    nb::enum_<TabuConflict>(module, "TabuConflict")
        .value("C1", TabuConflict::c1)
        .value("C2", TabuConflict::c2)
        .value("C3", TabuConflict::c3);
    nb::class_<TabuSettings>(module, "TabuSettings")
        .def(nb::init<TabuLength, bool, bool, TabuConflict, bool, bool, bool, Iteration>(),
             "length"_a, "moving_gap"_a, "aspiration"_a, "conflict"_a, "frequency_memory"_a,
             "even_ties"_a, "descent"_a, "iterations"_a);
    nb::class_<TabuRecord>(module, "TabuRecord", "What a tabu search has done so far.")
        .def_ro("iterations", &TabuRecord::iterations)
        .def_ro("best_iteration", &TabuRecord::best_iteration)
        .def_ro("aspirations", &TabuRecord::aspirations)
        .def_ro("conflicts", &TabuRecord::conflicts);
    nb::class_<TabuSearch>(module, "TabuSearch", "Shortens the cycle time of a balance.")
        .def(nb::init<const Graph&, std::vector<Station>, Station, TabuSettings, std::uint64_t>(),
             "graph"_a, "start"_a, "stations"_a, "settings"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("run", &TabuSearch::run, "budget"_a, "target"_a, WithoutGil(),
             "Go on, at most until the cycle time is `target`; return the work done.")
        .def_prop_ro("done", &TabuSearch::done)
        .def_prop_ro("best_cycle_time", &TabuSearch::best_cycle_time)
        .def_prop_ro("best_stations", &TabuSearch::best_stations)
        .def_prop_ro("record", &TabuSearch::record);
}

void bind_smoothing(nb::module_& module) {
    nb::class_<Smoothing>(module, "Smoothing", "Simulated annealing towards even loads.")
        .def(nb::init<const Constraints&, Duration, Cost, std::vector<int>, std::vector<int>,
                      std::uint64_t>(),
             "constraints"_a, "cycle"_a, "most_moves"_a, "stages"_a, "types"_a, "seed"_a,
             nb::keep_alive<1, 2>())
        .def("run", &Smoothing::run, "budget"_a, "temperature"_a, WithoutGil())
        .def_prop_ro("best", &Smoothing::best)
        .def_prop_ro("best_squares", &Smoothing::best_squares);
}

void bind_annealing(nb::module_& module) {
    nb::class_<Annealing>(module, "Annealing", "Simulated annealing towards fewer stations.")
        .def(nb::init<const Constraints&, Duration, const std::vector<Station>&,
                      std::vector<double>, std::uint64_t>(),
             "constraints"_a, "cycle"_a, "stations"_a, "weights"_a, "seed"_a,
             nb::keep_alive<1, 2>())
        .def("run", &Annealing::run, "budget"_a, "temperature"_a, WithoutGil())
        .def("loosen", &Annealing::loosen, "cycle"_a)
        .def_prop_ro("station_count", &Annealing::station_count)
        .def_prop_ro("stations", &Annealing::stations);
}

void bind_repair(nb::module_& module) {
    module.attr("CLOSED") = Placement::closed;
    nb::class_<RepairSettings>(module, "RepairSettings")
        .def(nb::init<Cost, Cost, bool, double, double>(), nb::kw_only(), "most_moves"_a,
             "budget"_a, "retype"_a, "move_weight"_a, "margin_weight"_a);
    nb::class_<Repair::Nearest>(module, "RepairState")
        .def_ro("distance", &Repair::Nearest::distance)
        .def_ro("moves", &Repair::Nearest::moves)
        .def_ro("stages", &Repair::Nearest::stages)
        .def_ro("types", &Repair::Nearest::types);
    nb::class_<Repair>(module, "Repair", "A resumable search that mends a balance.")
        .def(nb::init<const Feasibility&, RepairSettings, std::vector<int>, std::vector<int>,
                      std::uint64_t>(),
             "feasibility"_a, "settings"_a, "stages"_a, "types"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("run", &Repair::run, "budget"_a, WithoutGil())
        .def("limit_moves", &Repair::limit_moves, "most"_a)
        .def_prop_ro("solved", &Repair::solved)
        .def_prop_ro("nearest", &Repair::nearest,
                     "The best state so far: the solution, once solved.");
}

} // namespace

void bind_heuristics(nb::module_& module) {
    bind_priority(module);
    bind_tabu(module);
    bind_smoothing(module);
    bind_annealing(module);
    bind_repair(module);
    module.def("load_shares", &load_shares, "times"_a, "cycle"_a, "odds"_a, "idle_odds"_a,
               WithoutGil());
    module.def("next_fit", &next_fit, "constraints"_a, "cycle"_a, WithoutGil());
}

} // namespace taktline
