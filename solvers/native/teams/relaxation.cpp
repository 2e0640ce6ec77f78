#include "teams/relaxation.hpp"

#include <cmath>
#include <cstring>
#include <limits>

namespace taktline::teams {
namespace {

using Integers = std::int32_t __attribute__((vector_size(4 * lanes)));

constexpr float infinity = std::numeric_limits<float>::infinity();
constexpr std::int32_t nobody = std::bit_cast<std::int32_t>(infinity);
constexpr float least_rate = 1e-6f, most_rate = 1e6f;
constexpr int settling_rounds = 20;
constexpr float step_decay = 0.85f;

} // namespace

Relaxation::Relaxation(const Team& team, Duration cycle_time)
    : team_(team), cycle_time_(cycle_time), share_of_one_(1 / std::max(1.0, double(cycle_time))),
      stride_(team.graph.words * word_bits),
      member_mask_(std::int32_t(std::bit_ceil(unsigned(team.members))) - 1),
      shares_(std::size_t(stride_) * team.members, infinity), lowest_(stride_), second_(stride_),
      trial_(team.members), spent_(member_mask_ + 1) {
    for (Member member = 0; member < team.members; ++member)
        for (int task = 0; task < team.graph.size; ++task)
            allow(member, Task(task), true);
}

void Relaxation::allow(Member member, Task task, bool allowed) {
    const Duration time = team_.times[member][task];
    shares_[std::size_t(member) * stride_ + task] =
        allowed && time <= cycle_time_ ? float(double(time) * share_of_one_) : infinity;
}

void Relaxation::list_free(const Word* state) {
    free_.clear();
    free_counts_.clear();
    free_places_ = 0;
    for (Member member = 0; member < team_.members; ++member)
        if (team_.is_free(state, member)) {
            free_.push_back(member);
            free_counts_.push_back(team_.counts[member] > 1 ? team_.free_count(state, member) : 1);
            free_places_ += free_counts_.back();
        }
}

// Each place that stays without a station is worth at least the lowest rate.
double Relaxation::worth(Station stations, const float* rates) const {
    double total = 0, lowest = most_rate;
    for (std::size_t index = 0; index < free_.size(); ++index) {
        total += double(rates[free_[index]]) * free_counts_[index];
        lowest = std::min<double>(lowest, rates[free_[index]]);
    }
    return total - lowest * std::max(0, free_places_ - stations);
}

// A price carries its member in its lowest bits, so that one comparison finds both. Without those
// bits it is a little too low, which is the safe side.
template <bool with_second>
[[gnu::always_inline]] inline void Relaxation::find_cheapest(const Word* state,
                                                             const float* rates) {
    for (int first = 0; first < team_.graph.size; first += lanes) {
        if (!std::uint8_t(state[first / word_bits] >> first % word_bits))
            continue;
        Integers lowest = Integers{} + nobody, second = lowest;
        for (Member member : free_) {
            Floats shares;
            std::memcpy(&shares, &shares_[std::size_t(member) * stride_ + first], sizeof shares);
            const Integers price = (Integers(shares * rates[member]) & ~member_mask_) | member;
            if constexpr (with_second) {
                const Integers higher = price < lowest ? lowest : price;
                second = higher < second ? higher : second;
            }
            lowest = price < lowest ? price : lowest;
        }
        std::memcpy(&lowest_[first], &lowest, sizeof lowest);
        if constexpr (with_second)
            std::memcpy(&second_[first], &second, sizeof second);
    }
}

TAKTLINE_HOT double Relaxation::demand(const Word* state, Station stations, float* rates,
                                       Ascent ascent, double enough, Work& work) {
    list_free(state);
    const int tasks = count(state, team_.graph.words);
    if (stations <= 0 || free_.empty())
        return tasks ? infinity : 0;
    float floor = least_rate;
    if (free_places_ > stations)
        floor = rates[*std::ranges::min_element(free_, {}, [&](Member m) { return rates[m]; })];
    std::copy_n(rates, team_.members, trial_.begin());
    double best = 0;
    float step = ascent.step;
    for (int round = 0; round < ascent.rounds; ++round, step *= step_decay) {
        work += 30 + tasks + Work(free_.size()) * (4 + tasks / 12);
        find_cheapest<false>(state, trial_.data());
        std::ranges::fill(spent_, 0.0);
        for (int w = 0; w < team_.graph.words; ++w)
            for (Word bits = state[w]; bits; bits &= bits - 1) {
                const std::int32_t price = lowest_[w * word_bits + std::countr_zero(bits)];
                spent_[price & member_mask_] += std::bit_cast<float>(price & ~member_mask_);
            }
        double total = 0;
        for (double part : spent_)
            total += part;
        const double demand = total / worth(stations, trial_.data());
        if (demand > best) {
            best = demand;
            std::ranges::copy(trial_, rates);
        }
        if (best > enough || std::isinf(best) || best == 0 || free_.size() == 1)
            break;
        for (std::size_t index = 0; index < free_.size(); ++index) {
            float& rate = trial_[free_[index]];
            const float use =
                float(spent_[free_[index]]) / (rate * free_counts_[index] * float(demand));
            rate = std::clamp(rate * (1 + step * (std::min(use, 3.0f) - 1)), floor, most_rate);
        }
    }
    return best;
}

double Relaxation::settle(const Word* state, Station stations, float* rates, Work& work) {
    double best = 0;
    for (float step : {0.5f, 0.4f, 0.2f, 0.05f})
        best = demand(state, stations, rates, {settling_rounds, step}, infinity, work);
    return best;
}

TAKTLINE_HOT double Relaxation::price(const Word* state, Station stations, const float* rates,
                                      Prices& prices, Work& work) {
    list_free(state);
    find_cheapest<true>(state, rates);
    prices.lowest.resize(stride_);
    prices.second.resize(stride_);
    prices.cheapest.resize(stride_);
    for (int task = 0; task < stride_; ++task) {
        prices.lowest[task] = std::bit_cast<float>(lowest_[task] & ~member_mask_);
        prices.second[task] = std::bit_cast<float>(second_[task] & ~member_mask_);
        prices.cheapest[task] = lowest_[task] & member_mask_;
    }
    work += 50 + stride_ + Work(free_.size()) * (4 + count(state, team_.graph.words) / 8);
    return worth(stations, rates);
}

} // namespace taktline::teams
