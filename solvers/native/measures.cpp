#include "measures.hpp"

#include <algorithm>
#include <numeric>

namespace taktline {

using Wide = __int128;

Weight Measure::total() const { return std::accumulate(weights.begin(), weights.end(), Weight{0}); }

Measure stepped_measure(const std::vector<Duration>& times, Duration cycle, int k) {
    Measure measure{{}, k * (k + 1)};
    for (Duration time : times) {
        const Wide scaled = Wide(time) * (k + 1);
        const int steps = int(scaled / cycle);
        measure.weights.push_back(steps * (scaled % cycle ? k + 1 : k));
    }
    return measure;
}

Measure third_measure(const std::vector<Duration>& times, Duration cycle) {
    return stepped_measure(times, cycle, 2);
}

Measure threshold_measure(const std::vector<Duration>& times, Duration cycle) {
    std::vector<Duration> sorted = times;
    std::ranges::sort(sorted);
    // Raising the threshold past a long task's room gains that room; past a short task, loses it.
    Duration best = 0;
    Wide gain = 0, best_gain = 0;
    std::size_t shorter = 0;
    for (std::size_t longer = sorted.size(); longer-- > 0;) {
        const Duration threshold = cycle - sorted[longer] + 1;
        if (2 * threshold > cycle + 1)
            break;
        gain += threshold - 1;
        while (shorter < sorted.size() && sorted[shorter] < threshold)
            gain -= sorted[shorter++];
        if (gain > best_gain)
            best_gain = gain, best = threshold;
    }
    Measure measure{{}, std::min<Weight>(cycle, measure_scale)};
    for (Duration time : times) {
        const Duration counted = time > cycle - best ? cycle : time < best ? 0 : time;
        measure.weights.push_back(std::int32_t(Wide(counted) * measure.capacity / cycle));
    }
    return measure;
}

void MeasureTable::insert(const Measure& measure) {
    int index = size_;
    if (size_ < width) {
        ++size_;
    } else {
        index = int(std::ranges::min_element(credits_) - credits_);
        const std::int64_t usual = std::accumulate(credits_, credits_ + width, Weight{0}) / width;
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
