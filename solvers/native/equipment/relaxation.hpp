// The cheapest fractional cover of some tasks by a given number of convex loads.
#pragma once

#include <optional>

#include "bounds/simplex.hpp"
#include "equipment/convex_loads.hpp"

namespace taktline::equipment {

// Column generation. The simplex method only suggests the tasks' prices. They are rounded to whole
// numbers, the dearest load of each type under them is bounded exactly, and a station's price is
// lowered to what that leaves. So `prices` are valid at any time, and for all tasks of the line.
class Relaxation {
  public:
    explicit Relaxation(const Line& line);

    // Turns to these tasks and stations, with the columns that it has. `known` must be valid. It
    // ends early once their total is above `enough`. It does without `spare` stations.
    void start(Mask tasks, Station stations, double spare, const Prices& known, Weight enough);
    // The same for a part of each task, from 0 to 1, and a number of stations that need not be
    // whole.
    void start(const std::vector<double>& parts, double stations, const Prices& known);
    // Iterates for about `budget`, and returns the work done.
    Work run(Work budget);

    bool finished() const { return finished_; }
    const Prices& prices() const { return best_; }

  private:
    double cost_of(Cost cost) const;
    double value_of(const Prices& prices) const;
    bool pivot();
    void start_round();
    void price_next();
    void end_round();

    const Line& line_;
    int count_row_; // follows the tasks' rows, and is covered by every load
    Mask tasks_ = 0;
    Station stations_ = 0;
    Weight enough_ = 0;
    std::vector<double> demand_;
    std::optional<Simplex> simplex_;
    ConvexLoads loads_;
    std::vector<Column> columns_;
    Prices best_;
    Prices centre_; // the last under which no column was found that improves the solution
    double smoothing_ = 0;
    Work effort_ = 0; // for each step of a round
    int pivots_left_ = 0;
    bool finished_ = true;
    Work work_ = 0;

    // A round of pricing goes through all types and first tasks.
    struct Round {
        Prices prices;
        Weight excess = 0; // at least how far any reduced cost is below zero
        int step = 0;
        int gains = 0; // the columns that improve the solution
        bool cut_short = false;
    };
    std::optional<Round> round_;
};

} // namespace taktline::equipment
