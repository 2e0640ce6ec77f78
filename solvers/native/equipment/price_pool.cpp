#include "equipment/price_pool.hpp"

namespace taktline::equipment {

namespace {

constexpr std::size_t most_known = 2048;
constexpr std::size_t states_per_sample = 32;

// A station's price starts from no less than minus the highest, and falls by at most the price of a
// load and an entry of a table. The total of all stations must fit a `Price`.
static_assert(std::int64_t{2 * most_tasks + 2} * most_tasks * highest_price < INT32_MAX);

} // namespace

void PricePool::add(const Prices& prices) {
    const std::size_t set = fixed_slots + added_++ % most_known;
    known_.resize(std::max(known_.size(), set + 1));
    known_[set] = prices;
    for (int slot = fixed_slots; slot < slots; ++slot)
        if (active_[slot] == set)
            return place(set, slot);
    activate(set);
}

void PricePool::activate(std::size_t set) {
    if (std::ranges::find(active_, set) == active_.end())
        place(set, fixed_slots + int(activated_++ % (slots - fixed_slots)));
}

void PricePool::place(std::size_t set, int slot) {
    active_[slot] = set;
    station_[slot] = known_[set].station;
    to_score_[slot] = stage_.reserve ? -Price(*stage_.reserve * station_[slot]) : far_cost_[slot];
    for (std::size_t task = 0; task < rows_.size(); ++task)
        rows_[task][slot] = known_[set].tasks[task];
    work += Work(rows_.size());
}

void PricePool::open_level(const std::vector<State>& states, const std::deque<Duals>& duals,
                           Stage stage) {
    stage_ = stage;
    for (int slot = 0; slot < fixed_slots; ++slot) {
        const Duals& each = duals[std::min<std::size_t>(slot, duals.size() - 1)];
        known_[slot] = each.prices;
        far_cost_[slot] = Price(each.ends[stage.far_side][stage.stations - 1].value);
    }
    for (int slot = 0; slot < slots; ++slot)
        place(slot < fixed_slots ? slot : active_[slot], slot);
    const std::size_t samples =
        std::min<std::size_t>(slots - fixed_slots, states.size() / states_per_sample + 1);
    for (std::size_t sample = 1; sample <= samples; ++sample)
        choose_for(states[sample * (states.size() - 1) / samples].left);
}

TAKTLINE_HOT void PricePool::choose_for(Mask left) {
    std::array<Price, most_tasks> counted{};
    for_each(left, [&](Task task) { counted[task] = -1; });
    const double stations = stage_.stations - stage_.reserve.value_or(0);
    std::size_t best = newest;
    Price most = 0;
    for (std::size_t set = 0; set < known_.size(); ++set) {
        Price sum = Price(stations * known_[set].station);
        for (int task = 0; task < most_tasks; ++task)
            sum += known_[set].tasks[task] & counted[task];
        if (sum > most)
            most = sum, best = set;
    }
    activate(best);
    work += 100 + 10 * Work(known_.size());
}

TAKTLINE_HOT int PricePool::weigh(Mask left) {
    Row sums;
    for (int slot = 0; slot < slots; ++slot)
        sums[slot] = stage_.stations * station_[slot];
    for (; left; left &= left - 1, work += slots / 16) {
        const Row& row = rows_[first_of(left)];
        for (int slot = 0; slot < slots; ++slot)
            sums[slot] += row[slot];
    }
    totals_ = sums;
    work += slots;
    Price bound = 0, score = INT32_MIN;
    for (int slot = 0; slot < slots; ++slot) {
        bound = std::max(bound, sums[slot] + far_cost_[slot]);
        score = std::max(score, sums[slot] += to_score_[slot]);
    }
    best_bound_ = bound;
    return int(std::ranges::find(sums, score) - sums.begin());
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
    Price bound = 0, score = INT32_MIN;
    for (int slot = 0; slot < slots; ++slot) {
        bound = std::max(bound, sums[slot] + far_cost_[slot]);
        score = std::max(score, sums[slot] + to_score_[slot]);
    }
    return {Weight(sums[newest]), Weight(bound), Weight(score)};
}

} // namespace taktline::equipment
