// A feasibility problem: is there a balance at one cycle time, with at most so many stations?
// It holds all that can be derived before the search.
#pragma once

#include "bounds/measures.hpp"
#include "model/station_usage.hpp"

namespace taktline {

// All that is derived here holds for every balance with at most `stations` stations. Where
// station numbers matter, such a balance is thought of as filled up with empty stations.
// Parallel operators count as a station each; see `Parallel`.
struct Feasibility {
    // Without `tighten` only what costs linear time is derived.
    Feasibility(const Constraints& constraints, Duration cycle, Station stations, bool tighten);

    Duration time(Task task, int type) const {
        return constraints.equipment.empty() ? times[task]
                                             : constraints.equipment[type].times[task];
    }
    // The time that so many stations have, or an amount above all task times together.
    Duration capacity(Station count) const {
        return Duration(std::int64_t(std::min<Wide>(Wide(count) * cycle.value, cannot.value)));
    }
    StationSize size(int operators) const { return {operators, capacity(operators)}; }
    void add_measure(const Measure& measure);
    // Takes over the measures of the same constraints under looser limits: every balance here is
    // one there, so what was learnt there holds.
    void inherit(const Feasibility& looser);

    const Constraints& constraints;
    const Graph& graph;
    Duration cycle;
    Station stations;
    Station positions; // the stations' numbers stay below this

    // Task times, raised by the room that no load can fill beside them. Every balance keeps to
    // the cycle time under these times exactly if it does under the true ones. Where times
    // vary, they are effective times, and a load must be checked in full as well.
    std::vector<Duration> times;
    // With parallel operators and allowed stations: each task's last position, and the tasks by it.
    std::vector<Station> last_position;
    std::vector<Task> by_last_position;
    // How many stations come before a task's own, seen from each end.
    std::array<std::vector<Station>, 2> ahead;
    // The tasks by falling `ahead`.
    std::array<std::vector<Task>, 2> by_ahead;
    // The tasks that might share a station with each task; empty where not derived.
    SetTable partners;
    // For each task, by rising time, those that are as long and that hold up all that it does.
    std::array<std::vector<std::vector<Task>>, 2> dominators;
    MeasureTable measures;
    // A lower bound on the stations. Above `stations`, it says only that those are too few.
    Station bound = 0;
    Work setup_work = 0;

  private:
    void find_windows(Side side, bool recursive);
    void find_last_positions();
    void find_partners();
    bool raise_times();
    bool may_replace(Task weak, Task strong) const;
    void find_dominators(Side side);
    void add_counting_measures();

    int first_learnt_ = 0; // of the measures
};

} // namespace taktline
