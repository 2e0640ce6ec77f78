#include "heuristics/tabu.hpp"

#include <algorithm>
#include <stdexcept>

namespace taktline {
namespace {

constexpr Work work_per_step = 200;
constexpr Work work_per_station = 3;
constexpr Work work_per_candidate = 5;

} // namespace

TabuSearch::TabuSearch(const Graph& graph, std::vector<Station> start, Station stations,
                       TabuSettings settings, std::uint64_t seed)
    : graph_(graph), settings_(settings), random_(seed),
      list_(graph.size, stations, settings.length, settings.moving_gap, settings.iterations),
      station_(std::move(start)), related_(2, graph.words), best_stations_(station_) {
    auto exists = [&](Station station) { return station >= 0 && station < stations; };
    if (stations < 1 || int(station_.size()) != graph.size ||
        !std::ranges::all_of(station_, exists))
        throw std::invalid_argument("the start must give each task one of the stations");
    if (settings.frequency_memory)
        frequencies_.emplace(graph.size, settings.iterations);
    loads_.resize(stations);
    tasks_at_.resize(stations);
    reach_.fill(station_);
    for (int task = 0; task < graph.size; ++task) {
        loads_[station_[task]] += graph.times[task];
        tasks_at_[station_[task]].push_back(Task(task));
        for (Side side : {front, back})
            update_reach(side, Task(task));
        if (reach_[front][task] > station_[task])
            throw std::invalid_argument("the start must respect the precedences");
    }
    find_fullest();
    best_cycle_time_ = fullest_[0].first;
}

Work TabuSearch::run(Work budget, Duration target) {
    while (!done_ && work_ < budget) {
        if (best_cycle_time_ <= target || record_.iterations >= settings_.iterations)
            done_ = true;
        else
            step();
    }
    return std::exchange(work_, 0);
}

// One iteration or, in a conflict, the freeing of one entry of the list.
void TabuSearch::step() {
    work_ += work_per_step;
    const Station critical = critical_[settings_.even_ties ? random_() % critical_.size() : 0];
    chosen_.reset();
    for (Task task : tasks_at_[critical])
        consider_moves_of(task);
    if (settings_.descent && !(chosen_ && chosen_->larger_load < loads_[critical])) {
        done_ = true;
        return;
    }
    if (!chosen_ && settings_.conflict == TabuConflict::c2)
        consider_neighbours(critical);
    if (!chosen_ && settings_.conflict == TabuConflict::c3)
        consider_making_way(critical);

    if (chosen_) {
        const Station from = station_[chosen_->task];
        relocate(chosen_->task, chosen_->to);
        if (chosen_->partner)
            relocate(*chosen_->partner, from);
        record_.aspirations += chosen_->tabu;
        find_fullest();
    } else {
        record_.conflicts += !std::exchange(in_conflict_, true);
        if (frequencies_)
            frequencies_->lift();
        if (list_.free_oldest())
            return;
    }
    in_conflict_ = false;
    ++record_.iterations;
    const bool improved = fullest_[0].first < best_cycle_time_;
    if (improved) {
        best_cycle_time_ = fullest_[0].first;
        best_stations_ = station_;
        record_.best_iteration = record_.iterations;
    }
    list_.advance(record_.iterations, improved, random_);
    if (frequencies_)
        frequencies_->advance(record_.iterations, station_);
}

// A move changes two stations, so the three fullest give the largest load that it leaves alone.
void TabuSearch::find_fullest() {
    fullest_.fill({Duration(-1), -1});
    critical_.clear();
    for (Station station = 0; station < Station(loads_.size()); ++station) {
        const Duration load = loads_[station];
        if (load > fullest_[0].first)
            critical_.clear();
        if (load >= fullest_[0].first)
            critical_.push_back(station);
        if (load > fullest_[2].first) {
            fullest_[2] = {load, station};
            for (int place = 2; place > 0 && load > fullest_[place - 1].first; --place)
                std::swap(fullest_[place], fullest_[place - 1]);
        }
    }
    work_ += Work(loads_.size()) * work_per_station;
}

// Keeps the first admissible move with the shortest cycle time. With even ties it keeps the one
// that leaves its two stations the most even, and among equals each has the same chance.
void TabuSearch::consider(Task task, Station to, std::optional<Task> partner) {
    const Station from = station_[task];
    const Duration moved = graph_.times[task] - (partner ? graph_.times[*partner] : Duration());
    const Duration larger_load = std::max(loads_[from] - moved, loads_[to] + moved);
    if (chosen_ && larger_load > chosen_->cycle_time)
        return;
    const auto untouched = std::ranges::find_if(
        fullest_, [&](const auto& full) { return full.second != from && full.second != to; });
    const Duration cycle_time = std::max(larger_load, untouched->first);
    if (chosen_ && !settings_.even_ties && cycle_time >= chosen_->cycle_time)
        return;
    const auto order = chosen_
                           ? std::pair(cycle_time.value, larger_load.value) <=>
                                 std::pair(chosen_->cycle_time.value, chosen_->larger_load.value)
                           : std::strong_ordering::less;
    if (order > 0)
        return;
    const bool tabu = is_tabu(task, to) || (partner && is_tabu(*partner, from));
    if (tabu && !(settings_.aspiration && cycle_time < best_cycle_time_))
        return;
    ties_ = order < 0 ? 1 : ties_ + 1;
    if (ties_ == 1 || random_() % ties_ == 0)
        chosen_ = Move{task, to, partner, cycle_time, larger_load, tabu};
}

void TabuSearch::consider_moves_of(Task task) {
    const Station from = station_[task];
    for (Station to = reach_[front][task]; to <= reach_[back][task]; ++to) {
        work_ += Work(tasks_at_[to].size() + 1) * work_per_candidate;
        if (to == from || loads_[to] == fullest_[0].first)
            continue;
        consider(task, to, std::nullopt);
        const Word* bound_to_order = graph_.all_before[to < from ? front : back][task];
        for (Task partner : tasks_at_[to])
            if (reach_[front][partner] <= from && from <= reach_[back][partner] &&
                !has(bound_to_order, partner))
                consider(task, to, partner);
    }
}

void TabuSearch::consider_neighbours(Station critical) {
    for (Task task : tasks_at_[critical])
        for (Side side : {front, back})
            for (Task neighbour : graph_.before[side][task])
                if (station_[neighbour] != critical)
                    consider_moves_of(neighbour);
}

void TabuSearch::consider_making_way(Station critical) {
    for (Side side : {front, back}) {
        std::fill_n(related_[side], graph_.words, 0);
        for (Task task : tasks_at_[critical])
            for (int w = 0; w < graph_.words; ++w)
                related_[side][w] |= graph_.all_before[side][task][w];
    }
    work_ += Work(tasks_at_[critical].size()) * graph_.words;
    const Station stations = Station(loads_.size());
    for (Station distance = 1; distance < stations && !chosen_; ++distance)
        for (Side side : {front, back}) {
            const Station away = side == front ? -1 : 1;
            const Station from = critical + away * distance;
            if (from < 0 || from >= stations)
                continue;
            work_ += Work(tasks_at_[from].size() + 1) * work_per_candidate;
            for (Task task : tasks_at_[from])
                if (has(related_[side], task))
                    for (Station to = from; to != reach_[side][task]; work_ += work_per_candidate)
                        consider(task, to += away, std::nullopt);
        }
}

bool TabuSearch::is_tabu(Task task, Station to) const {
    return !settings_.descent &&
           (list_.forbids(task, to) ||
            (frequencies_ && frequencies_->forbids(task, station_[task], to, record_.iterations)));
}

void TabuSearch::relocate(Task task, Station to) {
    const Station from = std::exchange(station_[task], to);
    assert(from != to);
    loads_[from] -= graph_.times[task];
    loads_[to] += graph_.times[task];
    std::erase(tasks_at_[from], task);
    tasks_at_[to].push_back(task);
    list_.add(task, from);
    if (frequencies_)
        frequencies_->leave(task, from, record_.iterations);
    for (Side side : {front, back})
        for (Task next : graph_.after(side, task))
            update_reach(side, next);
}

void TabuSearch::update_reach(Side side, Task task) {
    Station reach = side == front ? 0 : Station(loads_.size()) - 1;
    for (Task other : graph_.before[side][task])
        reach = side == front ? std::max(reach, station_[other]) : std::min(reach, station_[other]);
    reach_[side][task] = reach;
    work_ += Work(graph_.before[side][task].size() + 1) * work_per_station;
}

} // namespace taktline
