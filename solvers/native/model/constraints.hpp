// Everything about a problem but its cycle time and its number of stations.
#pragma once

#include <algorithm>
#include <vector>

#include "model/graph.hpp"
#include "model/variation.hpp"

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
    bool per_operator = false; // parallel operators multiply the limit
};

// A station has at most `most` different types of machine.
struct Machines {
    std::vector<std::vector<int>> of; // by task: several for merged tasks; empty if unlimited
    int most = 0;
};

// A station with k operators has k cycle times. As in the literature, the searches count it as k
// stations in parallel, which share one position on the line.
struct Parallel {
    int most = 0;          // operators at one position; 0 on a line without parallel operators
    Station positions = 0; // the most on the line
    bool limited = false;  // those may be too few
    std::vector<int>
        needed; // by task; if given, a position has no more than one of its tasks needs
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
    bool counting_measures = false;
    bool dominant_states = false;
    bool idle_ends = false;
};

struct Constraints {
    Constraints(const Graph& graph, bool u_shaped, std::vector<EquipmentType> equipment,
                std::vector<Resource> resources, const std::vector<std::vector<int>>& together,
                const std::vector<std::vector<int>>& apart,
                std::vector<std::vector<Station>> allowed,
                std::vector<std::vector<Station>> current, Pruning pruning, Machines machines = {},
                Variation variation = {}, Parallel parallel = {});

    bool is_allowed(Task task, Station station) const {
        return allowed[task].empty() || std::ranges::binary_search(allowed[task], station);
    }
    bool varies() const { return !variation.variances.empty(); }
    // A station's type is its equipment, or its parallel operators less one.
    int type_count() const { return std::max({1, int(equipment.size()), parallel.most}); }
    int operators_of(int type) const { return parallel.most ? type + 1 : 1; }
    int most_operators() const { return std::max(1, parallel.most); }
    int needed_by(Task task) const { return parallel.needed.empty() ? 1 : parallel.needed[task]; }
    const std::vector<Duration>& times_of(int type) const {
        return equipment.empty() ? graph.times : equipment[type].times;
    }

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
    Machines machines;
    Variation variation;
    Parallel parallel;
    std::vector<char> anywhere; // no rule or current station names the task
    std::vector<char> unruled;  // nor does any limit but time concern it
    Station last_named = -1;    // the highest allowed or current station
    bool counts_moves = false;
    bool positional = false; // a station's number matters
    bool restricted = false; // some task is not `unruled`, or times vary
};

} // namespace taktline
