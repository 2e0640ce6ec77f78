// The searches for lines with a team, as Python sees them.
#include "bindings/bindings.hpp"
#include "teams/annealing.hpp"
#include "teams/beam.hpp"
#include "teams/matching.hpp"
#include "teams/next_fit.hpp"
#include "teams/station_search.hpp"
#include "teams/task_search.hpp"

namespace taktline {
namespace {

using namespace teams;

template <class Search> void bind_exact(nb::class_<Search>& search) {
    search.def("run", &Search::run, "budget"_a, "memory"_a, WithoutGil())
        .def("tighten", &Search::tighten, "target"_a)
        .def_prop_ro("found", [](const Search& each) { return each.found(); })
        .def_prop_ro("exhausted", &Search::exhausted)
        .def_prop_ro("bytes", &Search::bytes);
}

Side side_of(bool backward) { return backward ? back : front; }

} // namespace

void bind_teams(nb::module_& module) {
    nb::class_<teams::Target>(module, "TeamTarget", "The most that a balance may have.")
        .def(nb::init<Duration, Station, Cost>(), "cycle_time"_a, "stations"_a, "moves"_a)
        .def_ro("cycle_time", &teams::Target::cycle_time)
        .def_ro("stations", &teams::Target::stations)
        .def_ro("moves", &teams::Target::moves);
    nb::class_<Rules>(module, "TeamPruning", "The pruning rules that the searches may use.")
        .def(nb::init<bool, bool, bool, bool>(), nb::kw_only(), "maximal_loads"_a, "fewer_tasks"_a,
             "no_empty_station"_a, "conflicts"_a);
    nb::class_<Staffing>(module, "Staffing", "Each task's station, and each station's member.")
        .def(nb::init<std::vector<Station>, std::vector<Member>>(), "stations"_a, "members"_a)
        .def_ro("stations", &Staffing::stations)
        .def_ro("members", &Staffing::members);
    nb::class_<Team>(module, "Team", "A line, and each member's times and count.")
        .def(nb::init<const Constraints&, std::vector<std::vector<Duration>>, std::vector<int>,
                      Rules>(),
             "constraints"_a, "times"_a, "counts"_a, "pruning"_a, nb::keep_alive<1, 2>())
        .def("best_members", &best_members, "stations"_a, "count"_a, WithoutGil(),
             "The members with whom the longest load of these stations is shortest.")
        .def("next_fit", &next_fit, "target"_a, WithoutGil(),
             "A balance that takes the tasks in the order of their numbers, if that works.")
        .def("is_refuted", &is_refuted, "target"_a, WithoutGil(),
             "Whether the relaxation shows that no balance meets the target.")
        .def(
            "first_loads",
            [](const Team& team, teams::Target target, bool backward, Work budget) {
                return first_loads(team, target, side_of(backward), budget);
            },
            "target"_a, "backward"_a, "budget"_a, WithoutGil(),
            "How many ways there are to fill the first station, as far as the budget counts.");
    nb::class_<teams::Beam>(module, "TeamBeam", "A resumable beam search.")
        .def(
            "__init__",
            [](teams::Beam* beam, const Team& team, teams::Target target, bool backward, int width,
               int members, int loads, Work load_work, double move_weight) {
                new (beam)
                    teams::Beam(team, target,
                                {side_of(backward), width, members, loads, load_work, move_weight});
            },
            "team"_a, "target"_a, nb::kw_only(), "backward"_a, "width"_a, "members"_a, "loads"_a,
            "load_work"_a, "move_weight"_a, nb::keep_alive<1, 2>())
        .def("run", &teams::Beam::run, "budget"_a, WithoutGil())
        .def_prop_ro("found", [](const teams::Beam& beam) { return beam.found(); })
        .def_prop_ro("finished", &teams::Beam::finished)
        .def_prop_ro("exhausted", &teams::Beam::exhausted);
    nb::class_<StationSearch> by_stations(module, "TeamStationSearch",
                                          "An exact search by stations.");
    by_stations.def(
        "__init__",
        [](StationSearch* search, const Team& team, teams::Target target, bool backward) {
            new (search) StationSearch(team, target, side_of(backward));
        },
        "team"_a, "target"_a, "backward"_a, nb::keep_alive<1, 2>());
    bind_exact(by_stations);
    nb::class_<TaskSearch> by_tasks(module, "TeamTaskSearch", "An exact search by tasks.");
    by_tasks.def(nb::init<const Team&, teams::Target>(), "team"_a, "target"_a,
                 nb::keep_alive<1, 2>());
    bind_exact(by_tasks);
    module.attr("MOST_TASK_SEARCH_PLACES") = TaskSearch::most_places;
    nb::class_<Cooling>(module, "Cooling", "Two temperatures, and the work between them.")
        .def(nb::init<double, double, Work>(), "first"_a, "last"_a, "work"_a);
    nb::class_<Annealing>(module, "TeamAnnealing", "Repairs a balance until it meets a target.")
        .def(nb::init<const Team&, teams::Target, Staffing, Cooling, std::uint64_t>(), "team"_a,
             "target"_a, "start"_a, "cooling"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("run", &Annealing::run, "budget"_a, WithoutGil())
        .def("tighten", &Annealing::tighten, "target"_a)
        .def_prop_ro("meets_target", &Annealing::meets_target)
        .def_prop_ro("finished", &Annealing::finished)
        .def_prop_ro("staffing", [](const Annealing& each) { return each.staffing(); });
}

} // namespace taktline
