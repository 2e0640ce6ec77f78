#include "bounds/simplex.hpp"

#include <algorithm>
#include <cmath>

namespace taktline {

namespace {

constexpr double least_pivot = 1e-7;
constexpr double negligible = 1e-11;
constexpr double perturbation = 1e-6; // of the demand, so that no two ratios tie

TAKTLINE_HOT void add_multiple(double* __restrict to, const double* __restrict from, double factor,
                               int count) {
    for (int index = 0; index < count; ++index)
        to[index] += factor * from[index];
}

} // namespace

Simplex::Simplex(const std::vector<double>& demand, const std::vector<double>& costs)
    : prices(costs), rows_(int(demand.size())), inverse_(std::size_t(rows_) * rows_),
      levels_(demand), direction_(rows_) {
    for (int row = 0; row < rows_; ++row) {
        inverse_[std::size_t(row) * rows_ + row] = 1;
        levels_[row] -= perturbation * (1 + (row * 7919 % 1009) / 1009.0);
        value += levels_[row] * costs[row];
    }
    work = Work(inverse_.size()) / 2;
}

bool Simplex::enter(const Column& column) {
    auto inverse = [&](int row) { return &inverse_[std::size_t(row) * rows_]; };
    std::ranges::fill(direction_, 0);
    for (int row : column.covers)
        add_multiple(direction_.data(), inverse(row), 1, rows_);
    if (column.uncovers >= 0)
        add_multiple(direction_.data(), inverse(column.uncovers), -1, rows_);

    int leaving = -1;
    double step = 0;
    moved_.clear();
    for (int row = 0; row < rows_; ++row) {
        if (std::abs(direction_[row]) < negligible) {
            direction_[row] = 0;
            continue;
        }
        moved_.push_back(row);
        if (direction_[row] > least_pivot && (leaving < 0 || levels_[row] < step * direction_[row]))
            leaving = row, step = levels_[row] / direction_[row];
    }
    work += 100 + 5 * rows_;
    if (leaving < 0)
        return false;

    const double gain = reduced_cost(column), pivot = direction_[leaving];
    const bool sparse = 6 * int(moved_.size()) < rows_;
    value += gain * step;
    for (int row : moved_)
        levels_[row] = std::max(0.0, levels_[row] - step * direction_[row]);
    levels_[leaving] = step;
    for (int row = 0; row < rows_; ++row) {
        double* entries = inverse(row);
        if (std::abs(entries[leaving]) < negligible) {
            entries[leaving] = 0;
            continue;
        }
        const double factor = entries[leaving] / pivot;
        prices[row] += gain * factor;
        if (sparse)
            for (int other : moved_)
                entries[other] -= factor * direction_[other];
        else
            add_multiple(entries, direction_.data(), -factor, rows_);
        entries[leaving] = factor;
        work += 8 + (sparse ? Work(moved_.size()) : rows_ / 6);
    }
    return true;
}

} // namespace taktline
