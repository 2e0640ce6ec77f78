// Branch, bound and remember for scheduled stations.
#pragma once

#include <deque>

#include "scheduled/schedules.hpp"

namespace taktline::scheduled {

// A resumable depth-first search, station by station. It remembers the states that it has refuted,
// between stations and within them, and forgets some when its memory is full.
class Exact {
  public:
    Exact(const Question& question, Side from, Preferences preferences, std::size_t most_bytes);
    Exact(const Exact&) = delete;

    // Searches for about `budget`, or to the first balance, and returns the work done.
    Work run(Work budget);

    const std::vector<Placement>& found() const { return found_; }
    bool exhausted() const { return depth_ == 0; }
    // The most stations that a partial balance has had.
    Station deepest() const { return Station(levels_.size()); }

  private:
    struct Level {
        Schedules schedules;
        std::vector<Word> key = {}; // the unassigned tasks, and the station if its number matters
        Progress progress = {};
        std::vector<Crew> crews = {}; // untried, the next one last
    };

    void descend(const Word* left, Progress progress);
    void retreat();

    const Question& question_;
    Side from_;
    Preferences preferences_;
    RefutedStates between_stations_;
    RefutedStates within_stations_;
    std::deque<Level> levels_;
    std::size_t depth_ = 0;
    std::uint64_t serial_ = 0;
    std::vector<Word> key_;
    std::vector<Placement> found_;
    Work work_ = 0;
};

} // namespace taktline::scheduled
