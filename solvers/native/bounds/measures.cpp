#include "bounds/measures.hpp"

#include <algorithm>
#include <numeric>

namespace taktline {

Weight Measure::total() const {
    return Weight(std::accumulate(weights.begin(), weights.end(), std::int64_t{0}));
}

Measure stepped_measure(const std::vector<Duration>& times, Duration cycle, int k) {
    assert(cycle > 0 && k > 0);
    Measure measure{{}, Weight(k * (k + 1))};
    for (Duration time : times) {
        const Wide scaled = Wide(time.value) * (k + 1);
        const int steps = int(scaled / cycle.value);
        measure.weights.push_back(steps * (scaled % cycle.value ? k + 1 : k));
    }
    return measure;
}

template <class Size> Measure threshold_measure(const std::vector<Size>& sizes, Size limit) {
    assert(limit > 0);
    std::vector<Size> sorted = sizes;
    std::ranges::sort(sorted, std::less{});
    // Raising the threshold past a long task's room gains that room; past a short task, loses it.
    Size best = 0;
    Wide gain = 0, best_gain = 0;
    std::size_t shorter = 0;
    for (std::size_t longer = sorted.size(); longer-- > 0;) {
        const Size threshold = limit - sorted[longer] + 1;
        if (2 * threshold > limit + 1)
            break;
        gain += threshold.value - 1;
        while (shorter < sorted.size() && sorted[shorter] < threshold)
            gain -= sorted[shorter++].value;
        if (gain > best_gain)
            best_gain = gain, best = threshold;
    }
    Measure measure{{}, Weight(std::min<std::int64_t>(limit.value, measure_scale))};
    for (Size size : sizes) {
        const Size counted = size > limit - best ? limit : size < best ? Size() : size;
        measure.weights.push_back(
            std::int32_t(Wide(counted.value) * measure.capacity.value / limit.value));
    }
    return measure;
}

template Measure threshold_measure(const std::vector<Duration>&, Duration);
template Measure threshold_measure(const std::vector<Amount>&, Amount);

Measure linear_measure(const std::vector<Amount>& amounts, Amount limit) {
    Measure measure{{}, Weight(std::min<std::int64_t>(limit.value, measure_scale))};
    for (Amount amount : amounts)
        measure.weights.push_back(
            std::int32_t(Wide(amount.value) * measure.capacity.value / limit.value));
    return measure;
}

void MeasureTable::insert(const Measure& measure) {
    assert(int(measure.weights.size()) == tasks_ && measure.capacity > 0);
    int index = size_;
    if (size_ < width) {
        ++size_;
    } else {
        index = int(std::ranges::min_element(credits_) - credits_);
        const std::int64_t usual =
            std::accumulate(credits_, credits_ + width, std::int64_t{0}) / width;
        for (auto& credit : credits_)
            credit -= credit / 16;
        credits_[index] = usual / 2 + 1;
    }
    capacities_[index] = measure.capacity;
    for (int task = 0; task < tasks_; ++task)
        rows_[std::size_t(task) * width + index] = measure.weights[task];
}

Measure MeasureTable::get(int index) const {
    Measure measure{{}, capacities_[index]};
    for (int task = 0; task < tasks_; ++task)
        measure.weights.push_back(row(Task(task))[index]);
    return measure;
}

template <int lanes>
[[gnu::always_inline]] static inline void sum_rows(const std::int32_t* rows, const Word* set,
                                                   int words, std::int32_t* totals) {
    std::int32_t sums[lanes] = {};
    for (int w = 0; w < words; ++w)
        for (Word bits = set[w]; bits; bits &= bits - 1) {
            const std::size_t task = w * word_bits + std::countr_zero(bits);
            for (int lane = 0; lane < lanes; ++lane)
                sums[lane] += rows[task * MeasureTable::width + lane];
        }
    std::copy_n(sums, lanes, totals);
}

TAKTLINE_HOT static void weigh_rows(const std::int32_t* rows, int size, const Word* set, int words,
                                    std::int32_t* totals) {
    if (size <= 8)
        sum_rows<8>(rows, set, words, totals);
    else
        sum_rows<MeasureTable::width>(rows, set, words, totals);
}

void MeasureTable::weigh(const Word* set, int words, std::int32_t* totals) const {
    weigh_rows(rows_.data(), size_, set, words, totals);
}

} // namespace taktline
