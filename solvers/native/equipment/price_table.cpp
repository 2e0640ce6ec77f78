#include "equipment/price_table.hpp"

namespace taktline::equipment {

PriceTable::PriceTable(const Line& line, int columns)
    : columns_(columns), shift_(std::max(0, int(std::bit_width(Word(line.cycle.value))) - 24)),
      factor_(((std::int64_t{columns} << 32) - 1) /
              std::max<std::int64_t>(1, line.cycle.value >> shift_)),
      entries_(start(line.graph.size) + columns) {}

TAKTLINE_HOT void PriceTable::fill(int row, Duration time, Price price, int taken, int skipped) {
    assert(0 <= price && price <= highest_price && row < taken && row < skipped);
    const Entry width = Entry(cell(time)), gain = Entry(price), limit = overflow - gain;
    Entry* __restrict to = &entries_[start(row)];
    const Entry* __restrict with = &entries_[start(taken)] - width;
    const Entry* __restrict without = &entries_[start(skipped)];
    for (int first = 0; first < columns_; first += block) {
        Entry column = Entry(first);
        for (int index = first; index < first + block; ++index, ++column) {
            const Entry sum = std::min(with[index], limit) + gain;
            to[index] = std::max(without[index], Entry(column >= width ? sum : 0));
        }
    }
}

} // namespace taktline::equipment
