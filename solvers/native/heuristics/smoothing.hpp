// Evens out the loads of a balance by simulated annealing, within every limit and rule.
#pragma once

#include "heuristics/placement.hpp"
#include "model/random.hpp"

namespace taktline {

class Smoothing {
  public:
    // No load may exceed `cycle`, no more than `most_moves` tasks may leave their current
    // station, and each station keeps its type. See `Placement`.
    Smoothing(const Constraints& constraints, Duration cycle, Cost most_moves,
              std::vector<int> stages, std::vector<int> types, std::uint64_t seed);

    // Tries moves for about `budget`. A move that adds `temperature` to the sum of the squared
    // idle times, in cycles, is taken about one time in three.
    Work run(Work budget, double temperature);

    const std::vector<int>& best() const { return best_; }
    double best_squares() const { return best_squares_; }

  private:
    void propose();
    void propose_with_group(Task task, int stage);
    void move(Task task, int stage);
    double square(Station station) const;
    bool is_legal(Task task, int origin) const;

    const Constraints& constraints_;
    Duration cycle_;
    Cost most_moves_;
    Placement placement_;
    std::vector<int> best_;
    std::vector<std::pair<Task, int>> undo_;
    double squares_ = 0, best_squares_;
    Random random_;
};

} // namespace taktline
