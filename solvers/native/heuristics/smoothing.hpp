// Evens out the loads of a balance by simulated annealing, within every limit and rule.
#pragma once

#include <random>

#include "model/station_usage.hpp"

namespace taktline {

// A workpiece passes the fronts of stations 0 to m - 1 and then, on a U-line, their backs from
// m - 1 to 0. A task's stage is its place among those 2m, and precedence is an order on stages.
class Smoothing {
  public:
    // No load may exceed `cycle`, no more than `most_moves` tasks may leave their current
    // station, and each station keeps its equipment.
    Smoothing(const Constraints& constraints, Duration cycle, Cost most_moves,
              std::vector<int> stages, Station stations, std::vector<int> equipment,
              std::uint64_t seed);

    // Tries moves for about `budget`. A move that adds `temperature` to the sum of the squared
    // idle times, in cycles, is taken about one time in three.
    Work run(Work budget, double temperature);

    const std::vector<int>& best() const { return best_; }
    double best_squares() const { return best_squares_; }

  private:
    Station station_of(int stage) const {
        return stage < stations_ ? stage : 2 * stations_ - 1 - stage;
    }
    std::pair<int, int> free_stages(Task task) const;
    void propose();
    void propose_with_group(Task task, int stage);
    void move(Task task, int stage);
    void account(Task task, int direction);
    bool is_legal(Task task) const;
    int pick(int count) { return int((random_() >> 32) * count >> 32); }

    const Constraints& constraints_;
    Duration cycle_;
    Cost most_moves_, moves_ = 0;
    Station stations_;
    std::vector<int> stages_, equipment_, best_;
    std::vector<std::vector<Task>> tasks_at_;
    std::vector<Duration> loads_;
    std::vector<StationUsage> usage_;
    std::vector<std::pair<Task, int>> undo_;
    double squares_ = 0, best_squares_;
    std::mt19937_64 random_;
};

} // namespace taktline
