// Every task at some station, legally or not: what the local searches work on.
#pragma once

#include "model/station_usage.hpp"

namespace taktline {

// A workpiece passes the fronts of stations 0 to m - 1 and then, on a U-line, their backs from
// m - 1 to 0. A task's stage is its place among those 2m, and precedence is an order on stages.
class Placement {
  public:
    static constexpr int closed = -1; // the type of a station without equipment or operators

    // There is one of the `types` for each station: see `Constraints::type_count`.
    Placement(const Constraints& constraints, Duration cycle, std::vector<int> stages,
              std::vector<int> types);

    Station stations() const { return Station(types_.size()); }
    int stage_count() const { return (constraints_.u_shaped ? 2 : 1) * stations(); }
    int mirrored(int stage) const { return 2 * stations() - 1 - stage; }
    Station station_of(int stage) const { return stage < stations() ? stage : mirrored(stage); }
    Station station(Task task) const { return station_of(stages_[task]); }
    const std::vector<int>& stages() const { return stages_; }
    const std::vector<int>& types() const { return types_; }
    const std::vector<Task>& tasks_at(Station station) const { return tasks_at_[station]; }
    Duration load(Station station) const { return loads_[station]; }
    Cost moves() const { return moves_; }
    // Of the equipment, or in operators.
    Cost cost() const { return cost_; }
    Cost cost_of(int type) const;
    int moves_of(Task task, Station station) const {
        const auto& current = constraints_.current[task];
        return int(current.size() - std::ranges::count(current, station));
    }

    // The latest stage of the task's predecessors, and the earliest of its successors.
    std::pair<int, int> free_stages(Task task) const;

    // By how much the station would break its limits with `in` and without `out`; 0 if not at all.
    double excess(Station station, Task in = no_task, Task out = no_task) const {
        const int type = types_[station];
        return excess(station, type, loads_[station] + time(in, type) - time(out, type), in, out);
    }
    // Its safety margin, counted like an excess. Times must vary.
    double margin(Station station, Task in = no_task, Task out = no_task) const {
        return usage_[station].margin(in, out) * tasks_per_time_;
    }
    double excess_as(Station station, int type) const {
        return excess(station, type, load_as(station, type), no_task, no_task);
    }

    void move(Task task, int stage);
    void retype(Station station, int type);

  private:
    Duration time(Task task, int type) const {
        if (task == no_task)
            return 0;
        return std::min(constraints_.times_of(std::max(type, 0))[task], longest_);
    }
    double excess(Station station, int type, Duration load, Task in, Task out) const {
        if (type == closed)
            return double(tasks_at_[station].size() + (in != no_task) - (out != no_task));
        StationSize size{constraints_.operators_of(type)};
        if (size.operators > 1 && !constraints_.parallel.needed.empty())
            size.operators = std::min(size.operators, most_needed(station, in, out));
        size.time = size.operators * cycle_;
        double total = constraints_.restricted ? usage_[station].excess(in, out, size) : 0;
        if (load > size.time && !constraints_.varies())
            total += StationUsage::least_excess + double(load - size.time) * tasks_per_time_;
        return total;
    }
    int most_needed(Station station, Task in, Task out) const;
    Duration load_as(Station station, int type) const;
    void account(Task task, int direction);

    const Constraints& constraints_;
    Duration cycle_;
    Duration longest_; // too long for any station
    double tasks_per_time_;
    std::vector<int> stages_, types_;
    std::vector<std::vector<Task>> tasks_at_;
    std::vector<Duration> loads_;
    std::vector<StationUsage> usage_;
    Cost moves_ = 0, cost_ = 0;
};

} // namespace taktline
