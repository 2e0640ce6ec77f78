#include "teams/idle_time.hpp"

#include <cstring>
#include <limits>
#include <numeric>
#include <utility>

namespace taktline::teams {
namespace {

constexpr int most_columns = 256; // longer times are rounded down, which can only lower a loss

// The most that items within the room are worth. No item is wider than the room.
template <class Items>
[[gnu::always_inline]] inline float best_value(const Items& items, int room) {
    // Each row has a margin before its first column, where nothing fits.
    float rows[2][2 * most_columns];
    float *from = rows[0] + most_columns, *to = rows[1] + most_columns;
    const Floats nothing{}, impossible = nothing - std::numeric_limits<float>::infinity();
    for (int column = 0; column <= room; column += lanes) {
        std::memcpy(from + column, &nothing, sizeof nothing);
        std::memcpy(from - column - lanes, &impossible, sizeof impossible);
        std::memcpy(to - column - lanes, &impossible, sizeof impossible);
    }
    for (const auto [width, value] : items) {
        assert(width <= room);
        for (int column = 0; column <= room; column += lanes) {
            Floats without, with;
            std::memcpy(&without, from + column, sizeof without);
            std::memcpy(&with, from + column - width, sizeof with);
            with += value;
            with = with > without ? with : without;
            std::memcpy(to + column, &with, sizeof with);
        }
        std::swap(from, to);
    }
    return from[room];
}

} // namespace

TAKTLINE_HOT double IdleTime::loss(const std::vector<Members>& domains, const Domains& narrowed,
                                   const Estimate& estimate, const float* rates, Target target,
                                   double enough, Work& work) {
    const Team& team = estimate.team;
    const Duration cycle_time = target.cycle_time;
    const Conflicts& conflicts = estimate.conflicts;
    const int shift = std::bit_width(std::uint64_t(cycle_time.value / most_columns));
    for (Member member = 0; member < team.members; ++member) {
        items_[member].clear();
        losses_[member] = rates[member] * double(cycle_time - narrowed.load(member)) /
                          std::max(1.0, double(cycle_time));
    }
    for (int index = 0; index < team.graph.size; ++index) {
        const Task task = Task(index);
        if (is_single(domains[task]))
            continue;
        const Member cheapest = estimate.prices.cheapest[task];
        const float missed = part_of_regret * conflicts.regret(task);
        const float price = estimate.prices.lowest[task] + missed;
        losses_[cheapest] += missed;
        for_members(domains[task], [&](Member member) {
            const float paid = conflicts.charged(task) + conflicts.charged(member, task);
            items_[member].push_back({int(team.times[member][task].value >> shift),
                                      member == cheapest ? price : price + paid});
        });
    }
    const int spare = team.members - target.stations;
    double total = 0;
    absences_.clear();
    for (Member member = 0; member < team.members && (spare || total <= enough); ++member) {
        const int room = int((cycle_time - narrowed.load(member)).value >> shift);
        const double value = std::min<double>(losses_[member], best_value(items_[member], room));
        total += losses_[member] -= value;
        if (spare && !(narrowed.used() & only(member)))
            absences_.push_back(value);
        work += 20 + Work(items_[member].size()) * (10 + room / lanes);
    }
    if (!spare)
        return total;
    // Some members get no station. The estimate has counted the lowest rate for each of them.
    std::ranges::sort(absences_);
    total += std::accumulate(absences_.begin(), absences_.begin() + spare, 0.0);
    return std::max(0.0,
                    total + estimate.worth - std::accumulate(rates, rates + team.members, 0.0));
}

} // namespace taktline::teams
