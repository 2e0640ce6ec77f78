// Everything about a problem but its cycle time and its number of stations.
#pragma once

#include <algorithm>
#include <vector>

#include "graph.hpp"

namespace taktline {

constexpr Duration cannot = Duration{1} << 61; // the time of a task that a tool cannot do

struct Tool {
    Cost cost;
    std::vector<Duration> times;
};

struct Ceiling {
    Duration limit;
    std::vector<Duration> times;
};

struct Shop {
    Shop(const Graph& graph, bool u_shaped, std::vector<Tool> tools, std::vector<Ceiling> ceilings,
         const std::vector<std::vector<int>>& together, const std::vector<std::vector<int>>& apart,
         std::vector<std::vector<Station>> allowed, std::vector<std::vector<Station>> homes);

    bool is_allowed(Task task, Station station) const {
        return allowed[task].empty() || std::ranges::binary_search(allowed[task], station);
    }
    int tool_count() const { return std::max(1, int(tools.size())); }

    const Graph& graph;
    bool u_shaped;
    std::vector<Tool> tools;
    std::vector<Ceiling> ceilings;
    std::vector<std::vector<Task>> groups;     // disjoint; each must share a station
    std::vector<int> group_of;                 // -1 for a task in no group
    std::vector<std::vector<int>> cliques_of;  // the `apart` groups that a task is in
    int clique_count;                          // of `apart` groups
    std::vector<std::vector<Station>> allowed; // ascending; empty where a task may go anywhere
    std::vector<std::vector<Station>> homes;   // today's stations: several for merged tasks
    std::vector<char> unruled;                 // no rule, home or ceiling concerns the task
    bool has_homes = false;
    bool positional = false; // a station's number matters
    bool restricted = false; // some task is not `unruled`
};

} // namespace taktline
