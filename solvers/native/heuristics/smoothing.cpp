#include "heuristics/smoothing.hpp"

#include <cmath>
#include <tuple>

namespace taktline {

namespace {

constexpr Work move_work = 70;
constexpr double least_gain = 1e-13;

} // namespace

Smoothing::Smoothing(const Constraints& constraints, Duration cycle, Cost most_moves,
                     std::vector<int> stages, Station stations, std::vector<int> equipment,
                     std::uint64_t seed)
    : constraints_(constraints), cycle_(cycle), most_moves_(most_moves), stations_(stations),
      stages_(std::move(stages)), equipment_(std::move(equipment)), best_(stages_),
      tasks_at_(stations), loads_(stations), usage_(stations, StationUsage(constraints)),
      squares_(stations), random_(seed) {
    for (int task = 0; task < constraints.graph.size; ++task)
        account(Task(task), 1);
    best_squares_ = squares_;
}

// Adds the task to its station for direction 1, and takes it away for -1.
void Smoothing::account(Task task, int direction) {
    const Station station = station_of(stages_[task]);
    const auto& times = constraints_.equipment.empty()
                            ? constraints_.graph.times
                            : constraints_.equipment[equipment_[station]].times;
    auto square = [&] { return std::pow(double(cycle_ - loads_[station]) / double(cycle_), 2); };
    squares_ -= square();
    loads_[station] += direction * std::min(times[task], cycle_ + 1);
    squares_ += square();
    direction > 0 ? usage_[station].add(task) : usage_[station].remove(task);
    for (Station today : constraints_.current[task])
        moves_ += Cost(direction * (today != station));
    auto& tasks = tasks_at_[station];
    if (direction > 0) {
        tasks.push_back(task);
    } else {
        *std::ranges::find(tasks, task) = tasks.back();
        tasks.pop_back();
    }
}

void Smoothing::move(Task task, int stage) {
    account(task, -1);
    stages_[task] = stage;
    account(task, 1);
}

std::pair<int, int> Smoothing::free_stages(Task task) const {
    int first = 0, last = (constraints_.u_shaped ? 2 : 1) * stations_ - 1;
    for (Task earlier : constraints_.graph.before[front][task])
        first = std::max(first, stages_[earlier]);
    for (Task later : constraints_.graph.before[back][task])
        last = std::min(last, stages_[later]);
    return {first, last};
}

bool Smoothing::is_legal(Task task) const {
    const Station station = station_of(stages_[task]);
    const auto [first, last] = free_stages(task);
    if (loads_[station] > cycle_ || stages_[task] < first || stages_[task] > last ||
        !constraints_.is_allowed(task, station) || !usage_[station].accepts())
        return false;
    if (const int group = constraints_.group_of[task]; group >= 0)
        for (Task other : constraints_.groups[group])
            if (station_of(stages_[other]) != station)
                return false;
    return true;
}

void Smoothing::propose_with_group(Task task, int stage) {
    undo_.emplace_back(task, stages_[task]);
    move(task, stage);
    if (const int group = constraints_.group_of[task]; group >= 0)
        for (Task other : constraints_.groups[group])
            if (other != task) {
                undo_.emplace_back(other, stages_[other]);
                move(other, pick(2) ? stage : 2 * stations_ - 1 - stage);
            }
}

// Shifts a task, and sends up to two tasks of its new station the other way or further on.
void Smoothing::propose() {
    Task task = Task(pick(constraints_.graph.size));
    const int origin = stages_[task];
    auto [first, last] = free_stages(task);
    if (pick(8) == 0) // it may pass a neighbour, if that is the one to come back
        first = std::max(0, first - 1),
        last = std::min(last + 1, (1 + constraints_.u_shaped) * stations_ - 1);
    const int stage = first + pick(last - first + 1);
    const auto& there = tasks_at_[station_of(stage)];
    propose_with_group(task, stage);
    for (int returns = pick(8); returns > 1 && there.size() > 1; returns -= 5) {
        const Task other = there[pick(int(there.size()))];
        std::tie(first, last) = free_stages(other);
        if (other == task || first > last)
            return;
        const bool mirrored = constraints_.u_shaped && (origin < first || origin > last);
        const int back_again = mirrored ? 2 * stations_ - 1 - origin : origin;
        propose_with_group(other, pick(8) ? back_again : first + pick(last - first + 1));
    }
}

Work Smoothing::run(Work budget, double temperature) {
    Work work = 0;
    for (; work < budget; work += move_work * Work(undo_.size())) {
        const double before = squares_;
        undo_.clear();
        propose();
        const double rise = squares_ - before;
        const bool wanted =
            rise <= 0 || (rise < 20 * temperature &&
                          double(random_() >> 11) * 0x1p-53 < std::exp(-rise / temperature));
        if (wanted && moves_ <= most_moves_ &&
            std::ranges::all_of(undo_, [&](const auto& step) { return is_legal(step.first); })) {
            if (squares_ < best_squares_ - least_gain) {
                best_squares_ = squares_;
                best_ = stages_;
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
