#include "heuristics/smoothing.hpp"

#include <cmath>
#include <tuple>

namespace taktline {

namespace {

constexpr Work move_work = 70;
constexpr double least_gain = 1e-13;

} // namespace

Smoothing::Smoothing(const Constraints& constraints, Duration cycle, Cost most_moves,
                     std::vector<int> stages, std::vector<int> types, std::uint64_t seed)
    : constraints_(constraints), cycle_(cycle), most_moves_(most_moves),
      placement_(constraints, cycle, std::move(stages), std::move(types)),
      best_(placement_.stages()), random_(seed) {
    for (Station station = 0; station < placement_.stations(); ++station)
        squares_ += square(station);
    best_squares_ = squares_;
}

// The squared idle times of the station's operators, in cycles.
double Smoothing::square(Station station) const {
    const int operators = constraints_.operators_of(placement_.types()[station]);
    const double idle = operators - double(placement_.load(station)) / double(cycle_);
    return operators ? idle * idle / operators : 0;
}

void Smoothing::move(Task task, int stage) {
    const Station from = placement_.station(task), to = placement_.station_of(stage);
    squares_ -= square(from) + square(to);
    placement_.move(task, stage);
    squares_ += square(from) + square(to);
}

bool Smoothing::is_legal(Task task, int origin) const {
    const Station station = placement_.station(task), left = placement_.station_of(origin);
    const int stage = placement_.stages()[task];
    const auto [first, last] = placement_.free_stages(task);
    if (stage < first || stage > last || !constraints_.is_allowed(task, station) ||
        placement_.excess(station) > 0)
        return false;
    // The station that it left must keep a task, and its right to its operators.
    if (constraints_.parallel.most &&
        (placement_.tasks_at(left).empty() || placement_.excess(left) > 0))
        return false;
    if (const int group = constraints_.group_of[task]; group >= 0)
        for (Task other : constraints_.groups[group])
            if (placement_.station(other) != station)
                return false;
    return true;
}

void Smoothing::propose_with_group(Task task, int stage) {
    undo_.emplace_back(task, placement_.stages()[task]);
    move(task, stage);
    if (const int group = constraints_.group_of[task]; group >= 0)
        for (Task other : constraints_.groups[group])
            if (other != task) {
                undo_.emplace_back(other, placement_.stages()[other]);
                move(other, random_.below(2) ? stage : placement_.mirrored(stage));
            }
}

// Shifts a task, and sends up to two tasks of its new station the other way or further on.
void Smoothing::propose() {
    Task task = Task(random_.below(constraints_.graph.size));
    const int origin = placement_.stages()[task];
    auto [first, last] = placement_.free_stages(task);
    if (random_.below(8) == 0) // it may pass a neighbour, if that is the one to come back
        first = std::max(0, first - 1), last = std::min(last + 1, placement_.stage_count() - 1);
    const int stage = first + random_.below(last - first + 1);
    const auto& there = placement_.tasks_at(placement_.station_of(stage));
    propose_with_group(task, stage);
    for (int returns = random_.below(8); returns > 1 && there.size() > 1; returns -= 5) {
        const Task other = there[random_.below(int(there.size()))];
        std::tie(first, last) = placement_.free_stages(other);
        if (other == task || first > last)
            return;
        const bool mirrored = constraints_.u_shaped && (origin < first || origin > last);
        const int back_again = mirrored ? placement_.mirrored(origin) : origin;
        propose_with_group(other,
                           random_.below(8) ? back_again : first + random_.below(last - first + 1));
    }
}

Work Smoothing::run(Work budget, double temperature) {
    Work work = 0;
    for (; work < budget; work += move_work * Work(undo_.size())) {
        const double before = squares_;
        undo_.clear();
        propose();
        const double rise = squares_ - before;
        const bool wanted = rise <= 0 || (rise < 20 * temperature &&
                                          random_.unit() < std::exp(-rise / temperature));
        if (wanted && placement_.moves() <= most_moves_ &&
            std::ranges::all_of(
                undo_, [&](const auto& step) { return is_legal(step.first, step.second); })) {
            if (squares_ < best_squares_ - least_gain) {
                best_squares_ = squares_;
                best_ = placement_.stages();
                work += constraints_.graph.size / 4;
            }
            continue;
        }
        for (auto step = undo_.rbegin(); step != undo_.rend(); ++step)
            move(step->first, step->second);
        squares_ = before;
    }
    return work;
}

} // namespace taktline
