// The dearest loads that any station can have.
#pragma once

#include <deque>

#include "equipment/price_table.hpp"

namespace taktline::equipment {

// A load is convex: with two tasks, it has every task that must come between them. The search
// takes tasks in the order of their price for their time, each with those that convexity adds.
class ConvexLoads {
  public:
    explicit ConvexLoads(const Line& line) : line_(line) {}

    // Sets the type and the prices for the calls of `most` that follow.
    void prepare(int type, const Prices& prices);

    // At least `enough`, and at least the price of every load whose first task in that order is
    // number `rank`. It is the higher of the two, unless `budget` runs out.
    Weight most(int rank, Weight enough, Work budget);

    Mask found = 0; // the dearest load above `enough` that `most` has seen, if any
    Work work = 0;

  private:
    struct Load {
        Mask tasks, earlier, later; // the last two are their predecessors and successors
        Mask open;                  // the tasks that may still join
        Duration room;
        Weight price;
    };
    struct Table {
        PriceTable prices;
        std::vector<Task> tasks; // by row
    };

    bool join(Load& load, Task task) const;
    void fill(Table& table);
    void narrow(Load& load, std::size_t table, int row, std::size_t narrower);
    void descend(Load load, std::size_t table, int row);

    const Line& line_;
    const Duration* times_ = nullptr;
    const Price* prices_ = nullptr;
    std::deque<Table> tables_; // each for fewer tasks than the one before
    Weight best_ = 0;
    Work limit_ = 0;
};

} // namespace taktline::equipment
