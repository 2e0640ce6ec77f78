#include "model/constraints.hpp"

#include <stdexcept>

namespace taktline {

Constraints::Constraints(const Graph& line, bool u, std::vector<EquipmentType> types,
                         std::vector<Resource> limits,
                         const std::vector<std::vector<int>>& together,
                         const std::vector<std::vector<int>>& apart,
                         std::vector<std::vector<Station>> stations,
                         std::vector<std::vector<Station>> today, Pruning rules)
    : graph(line), u_shaped(u), equipment(std::move(types)), resources(std::move(limits)),
      group_of(line.size, -1), apart_of(line.size), apart_count(int(apart.size())),
      allowed(std::move(stations)), current(std::move(today)), pruning(rules), unruled(line.size) {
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
        unruled[task] =
            !placed && resources.empty() && group_of[task] < 0 && apart_of[task].empty();
        restricted |= !unruled[task];
    }
}

} // namespace taktline
