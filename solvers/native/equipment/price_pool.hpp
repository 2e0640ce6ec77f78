// Sets of valid prices, each the best for some partial balance.
#pragma once

#include "equipment/level.hpp"

namespace taktline::equipment {

// A few of the sets are active, each in a slot. Tasks are priced under all of those at once.
class PricePool {
  public:
    static constexpr int slots = 64;
    static constexpr int root = 0; // the slot of the prices for the whole line

    explicit PricePool(const Line& line) : known_(1), rows_(line.graph.size) {}

    void set_root(const Prices& prices);
    void add(const Prices& prices);
    const Prices& prices(int slot) const { return known_[active_[slot]]; }

    // Turns to a level whose states have so many stations to go, and activates the sets that are
    // best for a sample of them. A *score* is a total without the `reserve` of stations.
    void open_level(const std::vector<State>& states, Station stations, double reserve);
    // Totals the prices of these tasks and those stations. Returns the slot with the best score.
    int weigh(Mask left);
    Weight total(int slot) const { return Weight(totals_[slot]); }
    Weight score(int slot) const { return Weight(totals_[slot] - reserved_[slot]); }
    // The same, less one station with this load.
    struct Rest {
        Weight at_root, total, score; // the last two are the highest of any slot
    };
    Rest without(Mask load);
    Weight highest_total() const { return Weight(highest_total_); }

    Work work = 0;

  private:
    struct alignas(32) Row : std::array<Price, slots> {};

    void activate(std::size_t set);
    void place(std::size_t set, int slot);

    std::vector<Prices> known_;
    std::size_t added_ = 0;
    std::array<std::size_t, slots> active_{};
    int last_slot_ = root;
    std::vector<Row> rows_; // by task
    Row station_{}, reserved_{}, totals_{};
    Price highest_total_ = 0;
    Station stations_ = 0;
    double reserve_ = 0;
};

} // namespace taktline::equipment
