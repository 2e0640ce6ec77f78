// Knapsack tables: at least the price of what can still join a load.
#pragma once

#include "equipment/line.hpp"

namespace taktline::equipment {

// A row for each task in some order, with the best price from that task on for each room. Times
// are rounded down, and so an entry is never too low.
class PriceTable {
  public:
    using Entry = std::uint16_t;
    static constexpr Entry overflow = UINT16_MAX;
    static constexpr int block = 64, most_columns = 4 * block;

    // The columns are a whole number of blocks.
    PriceTable(const Line& line, int columns);

    // Makes `row` the end, where there is nothing to take.
    void clear(int row) { std::fill_n(&entries_[start(row)], columns_, 0); }
    // Makes `row` the choice of taking a task and going on at `taken`, or going on at `skipped`.
    void fill(int row, Duration time, Price price, int taken, int skipped);

    Work row_work() const { return 4 + columns_ / 16; }

    Weight most(int row, Duration room) const {
        const Entry entry = entries_[start(row) + cell(room)];
        return entry == overflow ? Weight(most_tasks * highest_price) : Weight(entry);
    }

  private:
    // Each row follows a margin that is never written, and that `fill` reads and ignores.
    int start(int row) const { return (2 * row + 1) * columns_; }
    // The cells of two times add up to no more than the cell of their sum.
    int cell(Duration time) const { return int((time.value >> shift_) * factor_ >> 32); }

    int columns_, shift_;
    std::int64_t factor_;
    std::vector<Entry> entries_;
};

} // namespace taktline::equipment
