// A question to the searches: is there a balance within some limits? It holds all that can be
// derived before the search, and the bounds on what a partial balance leaves.
#pragma once

#include <optional>

#include "bounds/measures.hpp"
#include "scheduled/windows.hpp"

namespace taktline::scheduled {

// All that is derived here holds for every balance within the limits. One with fewer stations is
// thought of as filled up with empty ones. Arrays of two go by the end that a search starts from.
class Question {
  public:
    Question(const Line& line, Limits limits, bool tighten);

    // Takes weights under which no one operator's tasks exceed the capacity.
    // Only the first such prices count.
    void set_prices(const Measure& measure);

    // False if the unassigned tasks provably do not fit what `progress` leaves of the limits.
    bool admits(Side from, const Word* left, Progress progress) const;
    // A bound on the moves of unassigned tasks whose current station is not among the `closed`
    // stations.
    int further_moves(Side from, const Word* left, Station closed) const;
    // The crews worth trying at the next station, the most promising first.
    std::vector<Crew> crews(Progress progress) const;
    int operators_after(Progress progress) const;
    // The time that operators can work after `progress`, at most.
    Duration capacity_after(Side from, Progress progress) const;

    // A station's number on the line, from its place in the search, or the other way round.
    Station mirrored(Side from, Station station) const {
        return from == front ? station : limits.stations - 1 - station;
    }
    Station last_station(Side from, Task task) const {
        return limits.stations - 1 - windows[opposite(from)].station[task];
    }
    Duration latest_end(Side from, Task task) const {
        return limits.stations * limits.cycle - windows[opposite(from)].start[task];
    }
    // The place in the search of the station at which a task stays without a move; -1 if none.
    Station current_station(Side from, Task task) const {
        return homes_[task] < 0 ? -1 : mirrored(from, homes_[task]);
    }

    const Line& line;
    const Graph& graph;
    Limits limits;
    std::array<Windows, 2> windows;
    Progress start; // has the moves that the windows make certain
    std::optional<Measure> prices;
    bool refuted = false; // without a search
    Work setup_work = 0;

  private:
    static constexpr int most_tasks_tightened = 1200; // tightening takes quadratic time
    static constexpr int most_measures = 16;
    struct Capacity {
        Weight weight;
        bool of_operator; // or else of a station
    };

    void add_measure(const Measure& measure, bool of_operator);
    void add_counting_measures();
    void find_homes();
    void find_clashes();
    bool windows_meet() const;
    bool meets_deadlines(Side from, const Word* left, Progress progress) const;

    std::vector<Station> homes_;
    std::vector<Task> by_home_; // those that have one, station by station, the shortest first
    SetTable clashes_;          // for each task, those that cannot stay where they are if it does
    std::vector<Task> clashing_;
    std::array<std::vector<Task>, 2> by_deadline_;
    std::vector<std::array<std::int32_t, most_measures>> weights_;
    std::vector<Capacity> capacities_;
};

} // namespace taktline::scheduled
