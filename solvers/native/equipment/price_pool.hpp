// Sets of valid prices, each the best for some partial balance.
#pragma once

#include <deque>
#include <optional>

#include "equipment/level.hpp"

namespace taktline::equipment {

// Valid prices, and what sweeps have proven under them for one branch.
struct Duals {
    Prices prices;
    // By side and number: at most the reduced cost of so many stations at that end.
    std::array<std::vector<Weight>, 2> ends;
};

// A few of the sets are active, each in a slot. Tasks are priced under all of those at once.
class PricePool {
  public:
    static constexpr int slots = 64;
    static constexpr int fixed_slots = 12; // for the duals of a branch, the newest first
    static constexpr int newest = 0;

    // What a level of a sweep asks of the pool.
    struct Stage {
        Station stations; // that its states have yet to fill
        Side far_side;
        // If it is given, a score is the total without this part of the stations. Else it is the
        // bound.
        std::optional<double> reserve;
    };

    explicit PricePool(const Line& line) : known_(fixed_slots), rows_(line.graph.size) {}

    void add(const Prices& prices);
    const Prices& prices(int slot) const { return known_[active_[slot]]; }

    // Activates the duals, and the sets that are best for a sample of these states.
    void open_level(const std::vector<State>& states, const std::deque<Duals>& duals, Stage stage);
    // Totals the prices of these tasks and those stations. Returns the slot with the best score.
    int weigh(Mask left);
    Weight total(int slot) const { return Weight(totals_[slot]); }
    // The total, and the reduced cost that all stations but the next are known to have.
    Weight bound(int slot) const { return Weight(totals_[slot] + far_cost_[slot]); }
    Weight score(int slot) const { return Weight(totals_[slot] + to_score_[slot]); }
    Weight best_bound() const { return Weight(best_bound_); }

    // The same, less the next station with this load.
    struct Rest {
        Weight newest_total, best_bound, best_score;
    };
    Rest without(Mask load);

    Work work = 0;

  private:
    struct alignas(32) Row : std::array<Price, slots> {};

    void choose_for(Mask left);
    void activate(std::size_t set);
    void place(std::size_t set, int slot);

    std::vector<Prices> known_;
    std::size_t added_ = 0, activated_ = 0;
    std::array<std::size_t, slots> active_{};
    Stage stage_{};
    std::vector<Row> rows_; // by task
    Row station_{}, far_cost_{}, to_score_{}, totals_{};
    Price best_bound_ = 0;
};

} // namespace taktline::equipment
