// Everything about a problem but its cycle time and its number of stations.
#pragma once

#include <algorithm>
#include <vector>

#include "model/graph.hpp"

namespace taktline {

constexpr Duration cannot = std::int64_t{1} << 61; // a time that fits no station

struct EquipmentType {
    Cost cost;
    std::vector<Duration> times; // `cannot` for a task that this type cannot do
};

// The amounts of a station's tasks sum to at most the limit.
struct Resource {
    Amount limit;
    std::vector<Amount> amounts;
};

// The pruning rules and bounds that the searches may use. Python decides, since each is valid
// only for the features that its entry in `pruning.py` lists.
struct Pruning {
    bool maximal_loads = false;
    bool jackson = false;
    bool raised_times = false;
    bool forced_task = false;
    bool fewer_stations = false;
    bool heads_and_tails = false;
    bool measures = false;
};

struct Constraints {
    Constraints(const Graph& graph, bool u_shaped, std::vector<EquipmentType> equipment,
                std::vector<Resource> resources, const std::vector<std::vector<int>>& together,
                const std::vector<std::vector<int>>& apart,
                std::vector<std::vector<Station>> allowed,
                std::vector<std::vector<Station>> current, Pruning pruning);

    bool is_allowed(Task task, Station station) const {
        return allowed[task].empty() || std::ranges::binary_search(allowed[task], station);
    }
    int type_count() const { return std::max(1, int(equipment.size())); }

    const Graph& graph;
    bool u_shaped;
    std::vector<EquipmentType> equipment;
    std::vector<Resource> resources;
    std::vector<std::vector<Task>> groups;     // disjoint; each must share a station
    std::vector<int> group_of;                 // -1 for a task in no group
    std::vector<std::vector<int>> apart_of;    // the `apart` groups that a task is in
    int apart_count;                           // of `apart` groups
    std::vector<std::vector<Station>> allowed; // ascending; empty where a task may go anywhere
    std::vector<std::vector<Station>> current; // today's stations: several for merged tasks
    Pruning pruning;
    std::vector<char> unruled; // no rule, current station or resource concerns the task
    bool counts_moves = false;
    bool positional = false; // a station's number matters
    bool restricted = false; // some task is not `unruled`
};

} // namespace taktline
