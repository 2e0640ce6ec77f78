#include "equipment/price_pool.hpp"

namespace taktline::equipment {

namespace {

constexpr std::size_t most_known = 2048;
constexpr std::size_t states_per_sample = 32;

// A station's price starts from no less than minus the highest, and falls by at most the price of a
// load and an entry of a table. The total of all stations must fit a `Price`.
static_assert(std::int64_t{2 * most_tasks + 2} * most_tasks * highest_price < INT32_MAX);

} // namespace

void PricePool::set_root(const Prices& prices) {
    known_[root] = prices;
    for (int slot = 0; slot < slots; ++slot)
        if (active_[slot] == root)
            place(root, slot);
}

void PricePool::add(const Prices& prices) {
    const std::size_t set = 1 + added_++ % most_known;
    known_.resize(std::max(known_.size(), set + 1));
    known_[set] = prices;
    for (int slot = 0; slot < slots; ++slot)
        if (active_[slot] == set)
            return place(set, slot);
    activate(set);
}

void PricePool::activate(std::size_t set) {
    if (std::ranges::find(active_, set) == active_.end())
        place(set, last_slot_ = last_slot_ % (slots - 1) + 1);
}

void PricePool::place(std::size_t set, int slot) {
    active_[slot] = set;
    station_[slot] = known_[set].station;
    reserved_[slot] = Price(reserve_ * station_[slot]);
    for (std::size_t task = 0; task < rows_.size(); ++task)
        rows_[task][slot] = known_[set].tasks[task];
    work += Work(rows_.size());
}

TAKTLINE_HOT void PricePool::open_level(const std::vector<State>& states, Station stations,
                                        double reserve) {
    stations_ = stations, reserve_ = reserve;
    for (int slot = 0; slot < slots; ++slot)
        reserved_[slot] = Price(reserve * station_[slot]);
    const std::size_t samples = std::min<std::size_t>(slots, states.size() / states_per_sample + 1);
    for (std::size_t sample = 1; sample <= samples; ++sample) {
        std::array<Price, most_tasks> counted{};
        for_each(states[sample * (states.size() - 1) / samples].left,
                 [&](Task task) { counted[task] = -1; });
        std::size_t best = root;
        Price most = 0;
        for (std::size_t set = 0; set < known_.size(); ++set) {
            Price sum = Price((stations - reserve) * known_[set].station);
            for (int task = 0; task < most_tasks; ++task)
                sum += known_[set].tasks[task] & counted[task];
            if (sum > most)
                most = sum, best = set;
        }
        activate(best);
        work += 100 + 10 * Work(known_.size());
    }
}

TAKTLINE_HOT int PricePool::weigh(Mask left) {
    Row sums;
    for (int slot = 0; slot < slots; ++slot)
        sums[slot] = stations_ * station_[slot];
    for (; left; left &= left - 1, work += slots / 16) {
        const Row& row = rows_[first_of(left)];
        for (int slot = 0; slot < slots; ++slot)
            sums[slot] += row[slot];
    }
    totals_ = sums;
    highest_total_ = 0;
    for (Price sum : sums)
        highest_total_ = std::max(highest_total_, sum);
    work += slots;
    Price most = INT32_MIN;
    for (int slot = 0; slot < slots; ++slot)
        most = std::max(most, sums[slot] -= reserved_[slot]);
    return int(std::ranges::find(sums, most) - sums.begin());
}

TAKTLINE_HOT PricePool::Rest PricePool::without(Mask load) {
    Row sums;
    for (int slot = 0; slot < slots; ++slot)
        sums[slot] = totals_[slot] - station_[slot];
    for (; load; load &= load - 1, work += slots / 16) {
        const Row& row = rows_[first_of(load)];
        for (int slot = 0; slot < slots; ++slot)
            sums[slot] -= row[slot];
    }
    Price total = 0, score = INT32_MIN;
    for (int slot = 0; slot < slots; ++slot) {
        total = std::max(total, sums[slot]);
        score = std::max(score, sums[slot] - reserved_[slot]);
    }
    return {Weight(sums[root]), Weight(total), Weight(score)};
}

} // namespace taktline::equipment
