// Measures: weights of tasks under which no legal load exceeds a known capacity. The weight of a
// set of tasks over that capacity is a bound on its stations, for every variant of the problem.
#pragma once

#include <vector>

#include "model/task_set.hpp"

namespace taktline {

constexpr std::int32_t measure_scale = 1 << 15; // the most that one operator's load weighs

struct Measure {
    std::vector<std::int32_t> weights;
    Weight capacity = 1;

    Weight total() const;
    Station stations() const { return Station(ceil_div(total(), capacity)); }
};

// Fekete and Schepers' function u(k). For k = 1 it counts the tasks above half the cycle time, and
// for k = 2 it is Johnson's count of those above a third and above two thirds.
Measure stepped_measure(const std::vector<Duration>& times, Duration cycle, int k);
// Martello and Toth's idea at its best threshold: tasks too short to matter weigh nothing, and
// tasks that only they can join weigh a whole station.
template <class Size> Measure threshold_measure(const std::vector<Size>& sizes, Size limit);

// The amounts themselves, scaled.
Measure linear_measure(const std::vector<Amount>& amounts, Amount limit);

// Many measures side by side, so that one pass over a set of tasks weighs it under all of them.
class MeasureTable {
  public:
    static constexpr int width = 64;

    explicit MeasureTable(int tasks) : rows_(std::size_t(tasks) * width), tasks_(tasks) {}

    // A full table gives up the measure that has pruned least of late.
    void insert(const Measure& measure);
    void weigh(const Word* set, int words, std::int32_t* totals) const;
    void credit(int index) { ++credits_[index]; }

    Measure get(int index) const;
    bool has_pruned(int index) const { return credits_[index] > 0; }
    int size() const { return size_; }
    Weight capacity(int index) const { return capacities_[index]; }
    const std::int32_t* row(Task task) const { return &rows_[std::size_t(task) * width]; }

  private:
    std::vector<std::int32_t> rows_;
    Weight capacities_[width];
    std::int64_t credits_[width] = {};
    int tasks_;
    int size_ = 0;
};

} // namespace taktline
