#include "heuristics/priority.hpp"

#include <algorithm>
#include <stdexcept>

namespace taktline {
namespace {

constexpr double least_slack = 0.001; // the paper's epsilon, which avoids a division by zero
constexpr Work work_to_rank = 100;
constexpr Work work_to_assign = 80;
constexpr Work work_to_rate = 12;

} // namespace

void TaskRanking::reset(const std::vector<Task>& order) {
    order_ = order;
    const int leaves = int(std::bit_ceil(order.size()));
    shortest_.resize(2 * std::size_t(leaves));
    leaf_.resize(order.size());
    for (int place = 0; place < int(order.size()); ++place)
        leaf_[order[place]] = leaves + place;
}

void TaskRanking::clear() { std::ranges::fill(shortest_, absent); }

void TaskRanking::set(Task task, Duration time) {
    for (int node = leaf_[task]; node > 0 && shortest_[node] != time; node /= 2) {
        shortest_[node] = time;
        time = std::min(time, shortest_[node ^ 1]);
    }
}

std::optional<Task> TaskRanking::first_within(Duration room) const {
    if (shortest_[1] > room)
        return std::nullopt;
    const std::size_t leaves = shortest_.size() / 2;
    std::size_t node = 1;
    while (node < leaves)
        node = 2 * node + (shortest_[2 * node] > room);
    return order_[node - leaves];
}

PriorityPass::PriorityPass(const Graph& graph, PriorityRecipe recipe, std::uint64_t seed)
    : graph_(graph), recipe_(recipe), random_(seed), assigned_(graph.size) {
    if (graph.size == 0)
        throw std::invalid_argument("there are no tasks");
    if (recipe.task_oriented && recipe.direction == PriorityDirection::both)
        throw std::invalid_argument("a task-oriented pass has one direction");
    if (recipe.rule == PriorityRule::max_ts_avail && !recipe.dynamic)
        throw std::invalid_argument("MaxTSAvail is dynamic");
    if (recipe.direction != PriorityDirection::backward)
        sides_.push_back(front);
    if (recipe.direction != PriorityDirection::forward)
        sides_.push_back(back);
    for (End& end : ends_) {
        end.loads.assign(1, Duration());
        end.station.assign(graph.size, 0);
    }
}

void PriorityPass::start(Duration cycle_time, Station aim) {
    if (cycle_time < std::max<Duration>(1, std::ranges::max(graph_.times)))
        throw std::invalid_argument("the cycle time must be positive and hold every task");
    const bool keeps_ranking = cycle_time_ > 0 && recipe_.rule <= PriorityRule::max_if;
    cycle_time_ = cycle_time;
    aim_ = aim;
    assigned_ = 0;
    for (End& end : ends_) {
        end.loads.assign(1, Duration());
        end.station.assign(graph_.size, unassigned);
    }
    for (Side side : sides_) {
        End& end = ends_[side];
        end.earliest.assign(graph_.size, 0);
        end.time_after = graph_.time_before[opposite(side)];
        end.count_after = graph_.count_before[opposite(side)];
        end.direct_after.resize(graph_.size);
        end.waiting_for.resize(graph_.size);
        end.priority.resize(graph_.size);
        for (int task = 0; task < graph_.size; ++task) {
            end.direct_after[task] = int(graph_.after(side, Task(task)).size());
            end.waiting_for[task] = int(graph_.before[side][task].size());
        }
        if (!recipe_.dynamic && !keeps_ranking)
            rank(side);
        end.ranking.clear();
        end.available.clear();
        for (int task = 0; task < graph_.size; ++task)
            if (end.waiting_for[task] == 0)
                release(side, Task(task));
    }
}

Work PriorityPass::run(Work budget) {
    while (!done() && work_ < budget) {
        Side side = sides_.front();
        Task task = choose(side);
        if (sides_.size() == 2) {
            const Task other = choose(back);
            if (ends_[back].priority[other] > ends_[front].priority[task]) {
                side = back;
                task = other;
            }
        }
        assign(side, task);
    }
    return std::exchange(work_, 0);
}

bool PriorityPass::is_assigned(Task task) const {
    return ends_[front].station[task] != unassigned || ends_[back].station[task] != unassigned;
}

// An end that took no task has one empty station, which vanishes in the same way.
bool PriorityPass::ends_share_a_station() const {
    return ends_[front].loads.back() + ends_[back].loads.back() <= cycle_time_;
}

Station PriorityPass::station_count() const {
    return Station(ends_[front].loads.size() + ends_[back].loads.size()) - ends_share_a_station();
}

Duration PriorityPass::largest_load() const {
    const Duration shared = ends_[front].loads.back() + ends_[back].loads.back();
    return std::max({std::ranges::max(ends_[front].loads), std::ranges::max(ends_[back].loads),
                     ends_share_a_station() ? shared : Duration()});
}

std::vector<Station> PriorityPass::stations() const {
    const Station last = station_count() - 1;
    std::vector<Station> stations = ends_[front].station;
    for (int task = 0; task < graph_.size; ++task)
        if (stations[task] == unassigned)
            stations[task] = last - ends_[back].station[task];
    return stations;
}

PriorityPass::Priority PriorityPass::priority(Side side, Task task) {
    End& end = ends_[side];
    const End& far = ends_[opposite(side)];
    const Duration time = graph_.times[task];
    const double direct = end.direct_after[task];
    auto stations_for = [&](Duration amount) {
        return std::max<std::int64_t>(1, ceil_div(amount, cycle_time_));
    };
    // Both count from 1. What the far end has taken is zero while a static ranking is made.
    auto latest = [&] {
        return aim_ + 2 - std::int64_t(far.loads.size()) -
               stations_for(time + end.time_after[task] + far.loads.back());
    };
    auto time_by_slack = [&] {
        const std::int64_t earliest = !recipe_.dynamic
                                          ? stations_for(time + graph_.time_before[side][task])
                                      : recipe_.task_oriented ? first_fit(end, task) + 1
                                                              : std::int64_t(end.loads.size());
        return double(time) /
               (double(std::max<std::int64_t>(0, latest() - earliest)) + least_slack);
    };
    switch (recipe_.rule) {
    case PriorityRule::max_time:
        return {double(time), direct};
    case PriorityRule::max_pw:
        return {double(time + end.time_after[task]), direct};
    case PriorityRule::max_f:
        return {end.count_after[task], double(time)};
    case PriorityRule::max_if:
        return {direct, double(time)};
    case PriorityRule::max_time_l:
        return {double(time) / double(std::max<std::int64_t>(1, latest())), direct};
    case PriorityRule::max_time_slack:
        return {time_by_slack(), direct};
    case PriorityRule::max_ts_avail:
        return {time_by_slack() / double(end.available.size()), direct};
    case PriorityRule::random:
        break;
    }
    return {double(random_() >> 11), 0};
}

// The first station, open or not yet, that follows the task's predecessors and has room for it.
Station PriorityPass::first_fit(End& end, Task task) {
    Station& station = end.earliest[task];
    const Duration most = cycle_time_ - graph_.times[task];
    for (; station < Station(end.loads.size()) && end.loads[station] > most; ++station)
        ++work_;
    return station;
}

void PriorityPass::rank(Side side) {
    End& end = ends_[side];
    std::vector<Task> order(graph_.size);
    for (int task = 0; task < graph_.size; ++task) {
        order[task] = Task(task);
        end.priority[task] = priority(side, Task(task));
    }
    std::ranges::stable_sort(order,
                             [&](Task a, Task b) { return end.priority[a] > end.priority[b]; });
    end.ranking.reset(order);
    work_ += graph_.size * work_to_rank;
}

void PriorityPass::release(Side side, Task task) {
    if (recipe_.dynamic)
        ends_[side].available.push_back(task);
    else
        ends_[side].ranking.insert(task, graph_.times[task]);
}

std::optional<Task> PriorityPass::most_urgent(Side side, Duration room) {
    End& end = ends_[side];
    if (!recipe_.dynamic)
        return end.ranking.first_within(room);
    std::optional<Task> best;
    for (Task task : end.available) {
        if (graph_.times[task] > room)
            continue;
        const Priority own = end.priority[task] = priority(side, task);
        if (!best || own > end.priority[*best] || (own == end.priority[*best] && task < *best))
            best = task;
    }
    work_ += Work(end.available.size()) * work_to_rate;
    return best;
}

// While tasks remain, some task is available from either end, and it fits an empty station.
Task PriorityPass::choose(Side side) {
    std::vector<Duration>& loads = ends_[side].loads;
    if (!recipe_.task_oriented) {
        if (const auto task = most_urgent(side, cycle_time_ - loads.back()))
            return *task;
        loads.emplace_back();
    }
    return most_urgent(side, cycle_time_).value();
}

void PriorityPass::assign(Side side, Task task) {
    End& end = ends_[side];
    const Station station =
        recipe_.task_oriented ? first_fit(end, task) : Station(end.loads.size()) - 1;
    if (station == Station(end.loads.size()))
        end.loads.emplace_back();
    end.loads[station] += graph_.times[task];
    assert(end.loads[station] <= cycle_time_ && !is_assigned(task));
    end.station[task] = station;
    ++assigned_;
    for (Side each : sides_)
        withdraw(each, task);
    for (Task next : graph_.after(side, task)) {
        end.earliest[next] = std::max(end.earliest[next], station);
        if (--end.waiting_for[next] == 0 && !is_assigned(next))
            release(side, next);
    }
    if (recipe_.dynamic && sides_.size() == 2) {
        End& far = ends_[opposite(side)];
        for (Task next : graph_.after(side, task))
            --far.direct_after[next];
        for_each(graph_.all_after(side, task), graph_.words, [&](Task later) {
            far.time_after[later] -= graph_.times[task];
            --far.count_after[later];
        });
        work_ += graph_.words + 2 * graph_.count_before[opposite(side)][task];
    }
    work_ += work_to_assign + 2 * Work(graph_.after(side, task).size());
}

void PriorityPass::withdraw(Side side, Task task) {
    if (recipe_.dynamic)
        std::erase(ends_[side].available, task);
    else
        ends_[side].ranking.erase(task);
}

} // namespace taktline
