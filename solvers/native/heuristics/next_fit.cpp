#include "heuristics/next_fit.hpp"

namespace taktline {

std::optional<Assignment> next_fit(const Constraints& constraints, Duration cycle) {
    assert(constraints.groups.empty());
    Assignment found;
    StationUsage usage(constraints);
    std::vector<std::pair<int, Duration>> viable, still; // the types that can do the load so far
    auto take = [&](Task task) {
        still.clear();
        for (auto [type, load] : viable) {
            const int operators = constraints.operators_of(type);
            load += constraints.times_of(type)[task];
            if (load <= operators * cycle && usage.accepts(task, {operators, operators * cycle}))
                still.emplace_back(type, load);
        }
        return !still.empty();
    };
    for (int number = 0; number < constraints.graph.size; ++number) {
        const Task task = Task(number);
        if (!constraints.is_allowed(task, found.station_count - 1) || !take(task)) {
            if (const auto& allowed = constraints.allowed[task]; !allowed.empty()) {
                const auto next = std::ranges::lower_bound(allowed, found.station_count);
                if (next == allowed.end())
                    return {};
                found.station_count = *next;
            }
            found.equipment.resize(++found.station_count);
            usage = StationUsage(constraints);
            viable.clear();
            for (int type = 0; type < constraints.type_count(); ++type)
                viable.emplace_back(type, Duration());
            if (!take(task))
                return {};
            // A station gets the operators that its first task needs.
            if (constraints.parallel.most)
                still.resize(1);
        }
        viable.swap(still);
        usage.add(task);
        found.stations.push_back(found.station_count - 1);
        found.equipment.back() = std::ranges::min(viable, {}, [&](const auto& each) {
                                     return constraints.equipment.empty()
                                                ? 0
                                                : constraints.equipment[each.first].cost.value;
                                 }).first;
    }
    return found;
}

} // namespace taktline
