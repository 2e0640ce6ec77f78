#include "model/constraints.hpp"

#include <stdexcept>

namespace taktline {

Constraints::Constraints(const Graph& line, bool u, std::vector<EquipmentType> types,
                         std::vector<Resource> limits,
                         const std::vector<std::vector<int>>& together,
                         const std::vector<std::vector<int>>& apart,
                         std::vector<std::vector<Station>> stations,
                         std::vector<std::vector<Station>> today, Pruning rules,
                         Machines machine_types, Variation spread, Parallel staffing)
    : graph(line), u_shaped(u), equipment(std::move(types)), resources(std::move(limits)),
      group_of(line.size, -1), apart_of(line.size), apart_count(int(apart.size())),
      allowed(std::move(stations)), current(std::move(today)), pruning(rules),
      machines(std::move(machine_types)), variation(std::move(spread)),
      parallel(std::move(staffing)), anywhere(line.size), unruled(line.size), restricted(varies()) {
    for (const auto& members : together) {
        auto& group = groups.emplace_back();
        for (int task : members) {
            if (group_of.at(task) >= 0)
                throw std::invalid_argument("groups that share a task must be joined first");
            group_of[task] = int(groups.size()) - 1;
            group.push_back(Task(task));
        }
    }
    for (int apart_group = 0; apart_group < apart_count; ++apart_group)
        for (int task : apart[apart_group])
            apart_of.at(task).push_back(apart_group);
    for (int task = 0; task < graph.size; ++task) {
        assert(std::ranges::is_sorted(allowed.at(task)));
        const bool placed = !allowed.at(task).empty() || !current.at(task).empty();
        counts_moves |= !current.at(task).empty();
        positional |= placed;
        for (const auto* named : {&allowed[task], &current[task]})
            for (Station station : *named)
                last_named = std::max(last_named, station);
        anywhere[task] = !placed && group_of[task] < 0 && apart_of[task].empty();
        unruled[task] = anywhere[task] && needed_by(Task(task)) == 1 &&
                        (machines.of.empty() || machines.of.at(task).empty()) &&
                        std::ranges::all_of(resources, [&](const Resource& resource) {
                            return resource.amounts.at(task) == 0;
                        });
        restricted |= !unruled[task] || !parallel.needed.empty();
    }
}

} // namespace taktline
