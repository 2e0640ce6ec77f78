#include "smoothing.hpp"

#include <cmath>
#include <tuple>

namespace taktline {

namespace {

constexpr Work move_work = 70;
constexpr double least_gain = 1e-13;

} // namespace

Smoothing::Smoothing(const Shop& shop, Duration cycle, Cost most_moves, std::vector<int> stages,
                     Station stations, std::vector<int> tools, std::uint64_t seed)
    : shop_(shop), cycle_(cycle), most_moves_(most_moves), stations_(stations),
      stages_(std::move(stages)), tools_(std::move(tools)), best_(stages_), residents_(stations),
      loads_(stations), model_loads_(stations * shop.ceilings.size()), squares_(stations),
      random_(seed) {
    for (int task = 0; task < shop.graph.size; ++task)
        account(Task(task), 1);
    best_squares_ = squares_;
}

// Adds the task to its station for direction 1, and takes it away for -1.
void Smoothing::account(Task task, int direction) {
    const Station station = station_of(stages_[task]);
    const auto& times =
        shop_.tools.empty() ? shop_.graph.times : shop_.tools[tools_[station]].times;
    auto square = [&] { return std::pow(double(cycle_ - loads_[station]) / double(cycle_), 2); };
    squares_ -= square();
    loads_[station] += direction * std::min(times[task], cycle_ + 1);
    squares_ += square();
    for (std::size_t model = 0; model < shop_.ceilings.size(); ++model)
        model_loads_[station * shop_.ceilings.size() + model] +=
            direction * shop_.ceilings[model].times[task];
    for (Station home : shop_.homes[task])
        moves_ += direction * (home != station);
    auto& residents = residents_[station];
    if (direction > 0) {
        residents.push_back(task);
    } else {
        *std::ranges::find(residents, task) = residents.back();
        residents.pop_back();
    }
}

void Smoothing::move(Task task, int stage) {
    account(task, -1);
    stages_[task] = stage;
    account(task, 1);
}

std::pair<int, int> Smoothing::free_stages(Task task) const {
    int first = 0, last = (shop_.u_shaped ? 2 : 1) * stations_ - 1;
    for (Task earlier : shop_.graph.before[front][task])
        first = std::max(first, stages_[earlier]);
    for (Task later : shop_.graph.before[back][task])
        last = std::min(last, stages_[later]);
    return {first, last};
}

bool Smoothing::is_legal(Task task) const {
    const Station station = station_of(stages_[task]);
    const auto [first, last] = free_stages(task);
    if (loads_[station] > cycle_ || stages_[task] < first || stages_[task] > last ||
        !shop_.is_allowed(task, station))
        return false;
    for (std::size_t model = 0; model < shop_.ceilings.size(); ++model)
        if (model_loads_[station * shop_.ceilings.size() + model] > shop_.ceilings[model].limit)
            return false;
    if (const int group = shop_.group_of[task]; group >= 0)
        for (Task other : shop_.groups[group])
            if (station_of(stages_[other]) != station)
                return false;
    const auto& cliques = shop_.cliques_of[task];
    return cliques.empty() || std::ranges::none_of(residents_[station], [&](Task other) {
               return other != task &&
                      std::ranges::find_first_of(cliques, shop_.cliques_of[other]) != cliques.end();
           });
}

void Smoothing::propose_with_group(Task task, int stage) {
    undo_.emplace_back(task, stages_[task]);
    move(task, stage);
    if (const int group = shop_.group_of[task]; group >= 0)
        for (Task other : shop_.groups[group])
            if (other != task) {
                undo_.emplace_back(other, stages_[other]);
                move(other, pick(2) ? stage : 2 * stations_ - 1 - stage);
            }
}

// Shifts a task, and sends up to two tasks of its new station the other way or further on.
void Smoothing::propose() {
    Task task = Task(pick(shop_.graph.size));
    const int origin = stages_[task];
    auto [first, last] = free_stages(task);
    if (pick(8) == 0) // it may pass a neighbour, if that is the one to come back
        first = std::max(0, first - 1),
        last = std::min(last + 1, (1 + shop_.u_shaped) * stations_ - 1);
    const int stage = first + pick(last - first + 1);
    const auto& there = residents_[station_of(stage)];
    propose_with_group(task, stage);
    for (int returns = pick(8); returns > 1 && there.size() > 1; returns -= 5) {
        const Task other = there[pick(int(there.size()))];
        std::tie(first, last) = free_stages(other);
        if (other == task || first > last)
            return;
        const bool mirrored = shop_.u_shaped && (origin < first || origin > last);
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
                work += shop_.graph.size / 4;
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
