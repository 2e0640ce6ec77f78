#include "heuristics/load_shares.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace taktline {

namespace {

constexpr double negligible = 1e-30;

} // namespace

std::vector<double> load_shares(const std::vector<Duration>& times, Duration cycle,
                                const std::vector<double>& odds, double idle_odds) {
    if (odds.size() != times.size() || cycle < 0)
        throw std::invalid_argument("each task needs its odds");
    const std::size_t size = times.size(), width = cycle.value + 1;
    // Row j has, for each load so far, the odds of all ways to finish it with the tasks from j on.
    std::vector<double> finish((size + 1) * width);
    double chance = 1;
    for (std::size_t idle = 0; idle < width && chance > negligible; ++idle, chance *= idle_odds)
        finish[finish.size() - 1 - idle] = chance;
    for (std::size_t task = size; task-- > 0;) {
        double* row = &finish[task * width];
        std::copy_n(row + width, width, row);
        for (std::size_t load = 0, time = times[task].value; load + time < width; ++load)
            row[load] += odds[task] * row[width + load + time];
    }
    if (!std::isnormal(finish[0]))
        return {};

    std::vector<double> begin(width), shares(size); // the odds of each load from the tasks before
    begin[0] = 1;
    for (std::size_t task = 0; task < size; ++task) {
        const double* rest = &finish[(task + 1) * width];
        const std::size_t time = times[task].value;
        double share = 0;
        for (std::size_t load = width; load-- > time;) {
            share += begin[load - time] * rest[load];
            begin[load] += odds[task] * begin[load - time];
        }
        shares[task] = odds[task] * share / finish[0];
    }
    return shares;
}

} // namespace taktline
