#include "equipment/price_table.hpp"

namespace taktline::equipment {

namespace {

using Entry = PriceTable::Entry;

// No bits in the first half, and all in the second.
constexpr auto ramp = [] {
    std::array<Entry, 2 * PriceTable::most_columns> masks{};
    std::fill(masks.begin() + PriceTable::most_columns, masks.end(), PriceTable::overflow);
    return masks;
}();

inline void fill_block(Entry* __restrict to, const Entry* with, const Entry* without,
                       const Entry* fits, Entry price) {
    const Entry limit = PriceTable::overflow - price;
    for (int column = 0; column < PriceTable::block; ++column) {
        const Entry sum = std::min(with[column], limit) + price;
        to[column] = std::max(without[column], Entry(sum & fits[column]));
    }
}

} // namespace

PriceTable::PriceTable(const Line& line, int columns)
    : columns_(columns), shift_(std::max(0, int(std::bit_width(Word(line.cycle.value))) - 24)),
      factor_(((std::int64_t{columns} << 32) - 1) /
              std::max<std::int64_t>(1, line.cycle.value >> shift_)),
      entries_(start(line.graph.size) + columns) {}

TAKTLINE_HOT void PriceTable::fill(int row, Duration time, Price price, int taken, int skipped) {
    assert(0 <= price && price <= highest_price && row < taken && row < skipped);
    const int width = cell(time);
    const Entry* fits = &ramp[most_columns - width];
    const Entry* with = &entries_[start(taken)] - width;
    const Entry* without = &entries_[start(skipped)];
    for (int first = 0; first < columns_; first += block)
        fill_block(&entries_[start(row) + first], with + first, without + first, fits + first,
                   Entry(price));
}

} // namespace taktline::equipment
