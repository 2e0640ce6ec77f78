#include "shop.hpp"

#include <stdexcept>

namespace taktline {

Shop::Shop(const Graph& line, bool u, std::vector<Tool> tool_types, std::vector<Ceiling> limits,
           const std::vector<std::vector<int>>& together,
           const std::vector<std::vector<int>>& apart, std::vector<std::vector<Station>> stations,
           std::vector<std::vector<Station>> today)
    : graph(line), u_shaped(u), tools(std::move(tool_types)), ceilings(std::move(limits)),
      group_of(line.size, -1), cliques_of(line.size), clique_count(int(apart.size())),
      allowed(std::move(stations)), homes(std::move(today)), unruled(line.size) {
    for (const auto& members : together) {
        auto& group = groups.emplace_back();
        for (int task : members) {
            if (group_of.at(task) >= 0)
                throw std::invalid_argument("groups that share a task must be joined first");
            group_of[task] = int(groups.size()) - 1;
            group.push_back(Task(task));
        }
    }
    for (int clique = 0; clique < clique_count; ++clique)
        for (int task : apart[clique])
            cliques_of.at(task).push_back(clique);
    for (int task = 0; task < graph.size; ++task) {
        const bool placed = !allowed.at(task).empty() || !homes.at(task).empty();
        has_homes |= !homes.at(task).empty();
        positional |= placed;
        unruled[task] =
            !placed && ceilings.empty() && group_of[task] < 0 && cliques_of[task].empty();
        restricted |= !unruled[task];
    }
}

} // namespace taktline
