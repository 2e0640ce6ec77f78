// The bounds on a partial balance, cheapest first.
#pragma once

#include "bounds/cost_bound.hpp"
#include "search/loads.hpp"

namespace taktline {

class NodeBounds {
  public:
    NodeBounds(Feasibility& feasibility, CostBound cost_bound);

    // Whether the opening's partial balance might still meet the target. If so, sets its
    // `least_load` and remembers what `passes` asks of a load.
    bool admits(Opening& opening, Target target);
    // Whether enough weight leaves with this load, under every measure.
    bool passes(const Load& load);

    // A ready task whose possible partners are all ready too, or `no_task`. Its station can be
    // moved up to come next, so only loads with it need be tried. That holds where station
    // numbers do not matter.
    Task forced_task(const Opening& opening, Side side) const;

    // The moves that windows and overloaded current stations still force.
    Cost forced_moves(const Word* left, Side side, const Progress& progress);

    // The idle time that the k stations at the far end have together in every balance that meets
    // the target, by k from 0. The last entry holds for more stations too.
    std::vector<Duration> far_idle = {0};
    Duration time_left = 0; // of the opening that was last admitted
    Work work = 0;

  private:
    Duration far_capacity(Station count) const;
    bool positions_suffice(const Opening& opening, Duration time, Target target) const;
    bool windows_hold(const Opening& opening, Side side, Target target) const;

    struct Need {
        int measure;
        Weight weight;
    };

    Feasibility& feasibility_;
    CostBound cost_bound_;
    Cost cheapest_type_ = 0;
    std::vector<Need> needs_;
    Weight price_left_ = 0;
    Cost cost_left_ = 0;
    std::vector<std::vector<Task>> tasks_at_;     // by current station, longest first
    std::vector<std::vector<Task>> misplaced_at_; // the same for those that may not stay there
};

} // namespace taktline
