#include "heuristics/tabu_memory.hpp"

#include <algorithm>

namespace taktline {
namespace {

constexpr int short_list = 7;
constexpr int long_list = 15;
constexpr int s15_reach = 7;
constexpr int s15_changes = 10;
constexpr int dtl_step = 3;
constexpr int gap_parts = 4;
constexpr int gap_moves = 20;
constexpr int phases = 5;
constexpr double habit_share = 0.75;

} // namespace

TabuList::TabuList(int tasks, Station stations, TabuLength policy, bool moving_gap,
                   Iteration iterations)
    : policy_(policy), moving_gap_(moving_gap), iterations_(iterations),
      length_(policy == TabuLength::f7    ? short_list
              : policy == TabuLength::dtl ? std::max(dtl_step, (tasks + stations) / 3)
                                          : long_list),
      next_change_(patience(0)), entries_(tasks) {}

void TabuList::add(Task task, Station station) {
    std::erase_if(entries_[task], [&](const Entry& entry) { return entry.stamp < oldest_; });
    entries_[task].push_back({station, added_++});
    oldest_ = std::max(oldest_, added_ - length_);
}

// The newest third is always active. Of the four parts of the rest, the gap covers two.
bool TabuList::forbids(Task task, Station station) const {
    const int fixed = length_ / 3;
    return std::ranges::any_of(entries_[task], [&](const Entry& entry) {
        const int age = int(added_ - 1 - entry.stamp);
        if (entry.station != station || entry.stamp < oldest_)
            return false;
        if (!moving_gap_ || age < fixed)
            return true;
        const int part = (age - fixed) * gap_parts / (length_ - fixed);
        return part != gap_ && part != (gap_ + 1) % gap_parts;
    });
}

bool TabuList::free_oldest() {
    if (oldest_ == added_)
        return false;
    ++oldest_;
    return true;
}

// How many iterations without a new best balance go by before the length changes.
Iteration TabuList::patience(Iteration iteration) const {
    return policy_ == TabuLength::dtl ? (iterations_ - iteration) / (length_ / dtl_step)
                                      : iterations_ / s15_changes;
}

void TabuList::advance(Iteration iteration, bool improved, std::mt19937_64& random) {
    gap_ = int(iteration / std::max<Iteration>(1, iterations_ / gap_moves) % gap_parts);
    if (!improved) {
        if (iteration < next_change_)
            return;
        if (policy_ == TabuLength::s15) {
            const int least = std::max(long_list - s15_reach, length_ - 1);
            const int most = std::min(long_list + s15_reach, length_ + 1);
            length_ = least + int(random() % unsigned(most - least + 1));
        } else if (policy_ == TabuLength::dtl && length_ >= 2 * dtl_step) {
            length_ -= dtl_step;
        }
        oldest_ = std::max(oldest_, added_ - length_);
    }
    next_change_ = iteration + patience(iteration);
}

FrequencyMemory::FrequencyMemory(int tasks, Iteration iterations)
    : phase_length_(std::max<Iteration>(1, iterations / phases)), arrived_(tasks), stays_(tasks),
      habits_(tasks) {}

Iteration& FrequencyMemory::stay(Task task, Station station) {
    for (auto& [where, iterations] : stays_[task])
        if (where == station)
            return iterations;
    return stays_[task].emplace_back(station, 0).second;
}

void FrequencyMemory::leave(Task task, Station station, Iteration iteration) {
    const Iteration spent = iteration - std::exchange(arrived_[task], iteration);
    const Iteration total = stay(task, station) += spent;
    if (!holding_ && habits_[task].station == station)
        habits_[task].until = Iteration(double(total) / habit_share);
}

void FrequencyMemory::advance(Iteration iteration, const std::vector<Station>& stations) {
    if (iteration % phase_length_ != 0)
        return;
    const Iteration phase = iteration / phase_length_ + 1;
    holding_ = phase == 2;
    banning_ = holding_ || phase == 4;
    for (int task = 0; banning_ && task < int(stations.size()); ++task) {
        leave(Task(task), stations[task], iteration);
        const auto [station, total] =
            std::ranges::max(stays_[task], {}, &std::pair<Station, Iteration>::second);
        const double share = double(total) / double(iteration);
        // A task that is kept out sees its share fall below the threshold at total / threshold.
        const double until = holding_ ? double(iteration) + share * double(phase_length_)
                                      : double(total) / habit_share;
        habits_[task] = {station, share >= habit_share ? Iteration(until) : 0};
    }
}

bool FrequencyMemory::forbids(Task task, Station from, Station to, Iteration iteration) const {
    const Habit& habit = habits_[task];
    return banning_ && iteration < habit.until && habit.station == (holding_ ? from : to);
}

} // namespace taktline
