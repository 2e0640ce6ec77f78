// The heaviest loads under given prices: what column generation asks, and what makes its
// prices safe. All of it is in whole numbers.
#pragma once

#include <vector>

#include "model/station_usage.hpp"

namespace taktline {

using Price = std::int32_t; // one task's `Weight`, kept small so that tables use wide instructions
using Pattern = std::vector<int>; // items, with repeats

// Any number of each item may be taken.
class SizeKnapsack {
  public:
    // `sizes` must rise, and be at least 1.
    void solve(const std::vector<int>& sizes, const std::vector<Price>& prices, int room);

    Price best(int room) const { return best_[room]; }
    // Appends the items that give `best(room)`.
    void append_best(int room, Pattern& pattern) const;

    Work work = 0;

  private:
    struct Item {
        int index, size;
        Price price;
    };
    std::vector<Price> best_;
    std::vector<Item> useful_;
};

// Each task may be taken once, only with its partners, and within the limits of a station.
class TaskKnapsack {
  public:
    struct Item {
        int index;
        Task task;
        Duration time;
        Price price;
    };

    // `partners` may be empty, for no limit.
    TaskKnapsack(const Constraints& constraints, const SetTable& partners)
        : restricted_(constraints.restricted), varies_(constraints.varies()), usage_(constraints),
          partners_(partners) {}

    void set_items(std::vector<Item> items, StationSize size);

    // At least the price of every load that has room for `beside` and may be with it. Loads
    // dearer than `enough` are appended to `found`, if that is given; none cheaper is looked for.
    Weight most(Task beside, Duration beside_time, Weight enough, std::vector<Pattern>* found);
    // Whether the last search ran out of work, so that its answer may be far too high.
    bool gave_up() const { return work >= limit_; }

    Work work = 0;

  private:
    int cells(Duration time) const { return int(time.value >> shift_); }
    Weight upper_bound(std::size_t from, Duration room) const {
        assert(0 <= room && room <= room_);
        return Weight(table_[from * columns_ + cells(room)]);
    }
    void descend(std::size_t from, Duration room, Weight price);

    bool restricted_, varies_;
    StationUsage usage_;
    StationSize size_;
    Duration room_ = 0;
    const SetTable& partners_;
    std::vector<Item> items_;
    int shift_ = 0;
    std::size_t columns_ = 0;
    std::vector<Price> table_; // the best from an item on, with times rounded down and no partners

    std::vector<Task> taken_;
    Pattern pattern_;
    std::vector<Pattern>* found_ = nullptr;
    Weight best_ = 0;
    Work limit_ = 0;
};

} // namespace taktline
