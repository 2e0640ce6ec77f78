#include "heuristics/next_fit.hpp"

#include <unordered_map>

namespace taktline {

namespace {

// A station that is being filled.
class OpenStation {
  public:
    OpenStation(const Constraints& constraints, Duration cycle)
        : constraints_(constraints), cycle_(cycle), usage_(constraints) {
        for (int type = 0; type < constraints.type_count(); ++type)
            viable_.emplace_back(type, Duration());
    }

    bool take(Task task) {
        auto is_lost = [&](const std::pair<int, Duration>& each) {
            const int count = constraints_.operators_of(each.first);
            return each.second + constraints_.times_of(each.first)[task] > count * cycle_ ||
                   !usage_.accepts(task, {count, count * cycle_});
        };
        const auto first = std::ranges::find_if_not(viable_, is_lost);
        if (first == viable_.end() || (is_empty_ && !constraints_.parallel.needed.empty() &&
                                       first->first >= constraints_.needed_by(task)))
            return false;
        // A station keeps the parallel operators that its first task needs.
        if (constraints_.parallel.most)
            viable_ = {*first};
        else if (viable_.size() > 1)
            std::erase_if(viable_, is_lost);
        for (auto& [type, load] : viable_)
            load += constraints_.times_of(type)[task];
        usage_.add(task);
        is_empty_ = false;
        return true;
    }

    bool is_empty() const { return is_empty_; }
    int cheapest_type() const {
        const auto& types = constraints_.equipment;
        auto cost = [&](const auto& each) {
            return types.empty() ? 0 : types[each.first].cost.value;
        };
        return std::ranges::min(viable_, {}, cost).first;
    }

  private:
    const Constraints& constraints_;
    Duration cycle_;
    StationUsage usage_;
    std::vector<std::pair<int, Duration>> viable_; // the types that can do the load, and its time
    bool is_empty_ = true;
};

// The tasks by the last station that is allowed to them and their successors.
std::vector<Task> by_deadline(const Constraints& constraints) {
    std::vector<Station> last(constraints.graph.size);
    std::vector<Task> tasks(last.size());
    for (int task = int(last.size()) - 1; task >= 0; --task) {
        const auto& allowed = constraints.allowed[task];
        last[task] = allowed.empty() ? INT32_MAX : allowed.back();
        for (Task later : constraints.graph.after(front, Task(task)))
            last[task] = std::min(last[task], last[later]);
        tasks[task] = Task(task);
    }
    std::ranges::stable_sort(tasks, {}, [&](Task task) { return last[task]; });
    return tasks;
}

} // namespace

std::optional<Assignment> next_fit(const Constraints& constraints, Duration cycle) {
    assert(constraints.groups.empty());
    Assignment found;
    std::unordered_map<Station, OpenStation> stations;
    auto at = [&](Station number) -> OpenStation& {
        return stations.try_emplace(number, constraints, cycle).first->second;
    };
    Station next = 0;
    found.stations.resize(constraints.graph.size);
    for (Task task : by_deadline(constraints)) {
        Station number = 0;
        for (Task earlier : constraints.graph.before[front][task])
            number = std::max(number, found.stations[earlier]);
        if (const auto& allowed = constraints.allowed[task]; !allowed.empty()) {
            const auto taken =
                std::find_if(std::ranges::lower_bound(allowed, number), allowed.end(),
                             [&](Station each) { return at(each).take(task); });
            if (taken == allowed.end())
                return {};
            number = *taken;
        } else {
            for (number = std::max(number, next); !at(number).take(task); ++number)
                if (at(number).is_empty())
                    return {};
            next = number;
        }
        found.stations[task] = number;
        found.station_count = std::max(found.station_count, number + 1);
    }
    for (Station number = 0; number < found.station_count && !constraints.equipment.empty();
         ++number)
        found.equipment.push_back(at(number).cheapest_type());
    return found;
}

} // namespace taktline
