#include "bounds/margins.hpp"

#include <cmath>
#include <numeric>

namespace taktline {

namespace {

constexpr double safety = 1e-9; // far above the error of any floating-point result here

// In the square of a `Duration`.
double variance_of(const Constraints& constraints, int task) {
    const double scale = double(constraints.variation.scale);
    return double(constraints.variation.variances[task]) / scale / scale;
}

Duration rounded_down(double time) { return Duration(std::int64_t(time * (1 - safety))); }

} // namespace

// Takes the tasks with the most variance for their time first, and the last of them in part.
double largest_margin(const Constraints& constraints, Duration time) {
    const auto& times = constraints.graph.times;
    std::vector<std::pair<double, int>> order;
    for (int task = 0; task < constraints.graph.size; ++task)
        if (const double variance = variance_of(constraints, task); variance > 0)
            order.emplace_back(double(times[task]) / variance, task);
    std::ranges::sort(order);
    double room = double(time) * (1 + safety), variance = 0;
    for (const auto& [time_per_variance, task] : order) {
        const double more = variance_of(constraints, task);
        if (double(times[task]) + std::sqrt(variance + more) > room) {
            // The margin m solves m + (m * m - variance) * time_per_variance = room.
            const double constant = room + variance * time_per_variance;
            return 2 * constant / (1 + std::sqrt(1 + 4 * time_per_variance * constant)) *
                   (1 + safety);
        }
        room -= double(times[task]);
        variance += more;
    }
    return std::sqrt(variance) * (1 + safety);
}

Chord::Chord(const Constraints& constraints, double low, double high)
    : times(constraints.graph.times), fixed(rounded_down(low * high / (low + high))) {
    assert(0 <= low && low <= high && high > 0);
    for (int task = 0; task < constraints.graph.size; ++task)
        times[task] += rounded_down(std::min(variance_of(constraints, task) / (low + high), high));
}

// A load with the margin m has m * m / largest in its chord times, less up to 1 for each task that
// was rounded down. With one more task its margin is the root of m * m + variance.
std::vector<Duration> sure_rooms(const Constraints& constraints, Duration time, double largest) {
    std::vector<Duration> rooms = constraints.graph.times;
    std::ranges::sort(rooms, std::less{});
    std::partial_sum(rooms.begin(), rooms.end(), rooms.begin());
    const auto most_tasks = std::ranges::upper_bound(rooms, time, std::less{}) - rooms.begin();
    for (int task = 0; task < constraints.graph.size; ++task) {
        const double variance = variance_of(constraints, task);
        const double most = 4 * variance <= largest * largest ? largest / 4 + variance / largest
                                                              : std::sqrt(variance);
        rooms[task] = constraints.graph.times[task] +
                      Duration(std::int64_t(most + (most + largest) * 4 * safety) + most_tasks + 1);
    }
    return rooms;
}

// The margin changes most in a load that has no other variance.
bool is_steadier(const Constraints& constraints, Task weak, Task strong) {
    const Duration saved = constraints.graph.times[strong] - constraints.graph.times[weak];
    const auto& variances = constraints.variation.variances;
    return saved >= 0 && (variances[weak] <= variances[strong] ||
                          std::sqrt(variance_of(constraints, weak)) * (1 + safety) <=
                              double(saved) + std::sqrt(variance_of(constraints, strong)));
}

} // namespace taktline
