// A straight line with equipment and no other rule, so short that a set of tasks is one number.
#pragma once

#include "bounds/knapsack.hpp"

namespace taktline::equipment {

using Mask = unsigned __int128;
constexpr int most_tasks = 128;

constexpr Mask only(Task task) { return Mask(1) << task; }
inline Task first_of(Mask set) {
    assert(set);
    return Task(Word(set) ? std::countr_zero(Word(set))
                          : word_bits + std::countr_zero(Word(set >> word_bits)));
}
template <class Visit> inline void for_each(Mask set, Visit visit) {
    for_each_in(2, [set](int w) { return Word(set >> w * word_bits); }, visit);
}

// Prices are small, so that tables of them take few wide instructions.
constexpr Price dearest_worth = 1 << 13; // of a station with the dearest type
constexpr Price highest_price = 6 * dearest_worth;
constexpr Weight unlimited = std::int64_t{1} << 61;

// Prices are *valid* if every station that a balance can have is worth at least `station` plus the
// prices of its tasks. What it is worth beyond that is its *reduced cost*.
struct Prices {
    std::array<Price, most_tasks> tasks{}; // from 0 to `highest_price`
    Price station = 0;                     // of either sign

    // If they are valid, at most the worth of so many stations that do these tasks.
    Weight total(Mask set, Station stations) const {
        Weight sum = stations * Weight(station);
        for_each(set, [&](Task task) { sum += Weight(tasks[task]); });
        return sum;
    }
};

// Arrays of two go by `Side`, as in `Graph`.
struct Line {
    Line(const Constraints& constraints, Duration cycle);

    // The tasks of `left` that wait for no other.
    Mask ready(Side side, Mask left) const;
    // A cost in the unit of the prices. It is rounded down, so a sum is worth at least its parts.
    Weight worth(Cost cost) const {
        return Weight(std::int64_t(Wide(cost.value) * dearest_worth / dearest.value));
    }
    // No lower cost is worth this much.
    Cost least_cost(Weight worth) const;

    Graph graph;
    std::vector<EquipmentType> types;
    Duration cycle;
    Mask all = 0;
    std::vector<Mask> able;                      // by type: the tasks that it can do
    std::array<std::vector<Mask>, 2> all_before; // by task
    Cost cheapest;
    Cost dearest; // at least 1
};

} // namespace taktline::equipment
