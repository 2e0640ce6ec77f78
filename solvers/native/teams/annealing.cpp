#include "teams/annealing.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace taktline::teams {
namespace {

// Costs, in cycle times. An overload costs its size.
constexpr double load_cost = 0.3; // of any load, which draws tasks to those who are quick at them
constexpr double broken_cost = 0.5, distance_cost = 0.1, surplus_move_cost = 0.2, move_cost = 0.01;
constexpr int member_turn = 20; // one trial in so many exchanges members
constexpr int trials_per_temperature = 256;

int distance(const std::vector<Station>& allowed, Station station) {
    if (allowed.empty())
        return 0;
    const auto next = std::ranges::lower_bound(allowed, station);
    return std::min(next == allowed.end() ? INT32_MAX : *next - station,
                    next == allowed.begin() ? INT32_MAX : station - next[-1]);
}

} // namespace

Annealing::Annealing(const Team& team, Target target, Staffing start, Cooling cooling,
                     std::uint64_t seed)
    : team_(team), cooling_(cooling), random_(seed), at_(std::move(start)),
      place_of_(team.graph.size) {
    const Station stations = Station(at_.members.size());
    if (stations < 1 || stations > target.stations || int(at_.stations.size()) != team.graph.size)
        throw std::invalid_argument("the start must have every task, within the stations");
    std::vector<int> free = team.counts;
    for (Member member : at_.members)
        --free.at(member);
    for (Member member = 0; member < team.members; ++member)
        idle_.insert(idle_.end(), std::max(0, free[member]), member);
    for (int task = 0; task < team.graph.size; ++task) {
        Station& station = at_.stations[task] = std::clamp(at_.stations[task], 0, stations - 1);
        for (Task before : team.graph.before[front][task])
            station = std::max(station, at_.stations[before]);
    }
    tighten(target);
}

void Annealing::tighten(Target target) {
    const std::size_t stations = at_.members.size();
    target_ = target;
    share_of_one_ = 1 / std::max(1.0, double(target.cycle_time));
    too_long_ = 2 * target.cycle_time + 1;
    if (too_long_.value > cannot.value / team_.graph.size)
        throw std::overflow_error("the cycle time is too long for loads to be added");
    tasks_.assign(stations, {});
    loads_.assign(stations, Duration());
    usage_.assign(stations, StationUsage(team_.constraints));
    excesses_.assign(stations, 0);
    broken_ = faults_ = distance_ = 0;
    moves_ = 0;
    for (int task = 0; task < team_.graph.size; ++task)
        place(Task(task), at_.stations[task]);
}

inline double Annealing::cost(Duration load) const {
    const double share = double(load) * share_of_one_;
    return std::max(0.0, share - 1) + load_cost * share;
}

inline double Annealing::rule_cost() const {
    return broken_cost * broken_ + distance_cost * distance_ + move_cost * double(moves_) +
           surplus_move_cost * double(std::max(Cost(), moves_ - target_.moves));
}

inline bool Annealing::accepts(double rise) {
    constexpr double hopeless = 16; // temperatures
    return rise <= 0 || (rise < hopeless * temperature_ &&
                         std::ldexp(double(random_() >> 11), -53) < std::exp(-rise / temperature_));
}

inline std::pair<Station, Station> Annealing::window(Task task) const {
    Station first = 0, last = Station(loads_.size()) - 1;
    for (Task before : team_.graph.before[front][task])
        first = std::max(first, at_.stations[before]);
    for (Task later : team_.graph.before[back][task])
        last = std::min(last, at_.stations[later]);
    return {first, last};
}

inline void Annealing::set_load(Station station, Duration load) {
    faults_ += (load > target_.cycle_time) - (loads_[station] > target_.cycle_time);
    loads_[station] = load;
}

void Annealing::place(Task task, Station station) {
    at_.stations[task] = station;
    place_of_[task] = int(tasks_[station].size());
    tasks_[station].push_back(task);
    set_load(station, loads_[station] + time(at_.members[station], task));
    count_rules(task, 1);
}

void Annealing::unplace(Task task) {
    const Station station = at_.stations[task];
    std::vector<Task>& tasks = tasks_[station];
    place_of_[tasks.back()] = place_of_[task];
    tasks[place_of_[task]] = tasks.back();
    tasks.pop_back();
    set_load(station, loads_[station] - time(at_.members[station], task));
    count_rules(task, -1);
}

// Adds a task at its station to the counts of broken rules and moves, or with -1 takes it away.
void Annealing::count_rules(Task task, int sign) {
    const Constraints& constraints = team_.constraints;
    if (!constraints.restricted)
        return;
    const Station station = at_.stations[task];
    StationUsage& usage = usage_[station];
    const int away = distance(constraints.allowed[task], station);
    sign > 0 ? usage.add(task) : usage.remove(task);
    const double excess = usage.excess(no_task, no_task, {});
    const double before = std::exchange(excesses_[station], excess);
    broken_ += sign * (away > 0) + excess - before;
    faults_ += sign * (away > 0) + (excess > 0) - (before > 0);
    distance_ += sign * std::min(away, int(loads_.size()));
    for (Station today : constraints.current[task])
        moves_ += Cost(sign * (today != station));
}

// Shifts a task to another station, alone or in exchange for a task from there.
inline void Annealing::try_tasks(Work& work) {
    const Task task = Task(random(team_.graph.size));
    const auto [first, last] = window(task);
    work += 15;
    if (first == last)
        return;
    const Station from = at_.stations[task];
    Station to = first + random(last - first);
    to += to >= from;
    const Member giver = at_.members[from], taker = at_.members[to];
    Duration left = loads_[from] - time(giver, task), taken = loads_[to] + time(taker, task);
    const int choice = random(int(tasks_[to].size()) * 3 / 2 + 1);
    const Task other = choice < int(tasks_[to].size()) ? tasks_[to][choice] : no_task;
    if (other != no_task) {
        left += time(giver, other);
        taken -= time(taker, other);
    }
    double rise = cost(left) + cost(taken) - cost(loads_[from]) - cost(loads_[to]);
    const bool restricted = team_.constraints.restricted;
    work += 35;
    if (!restricted && !accepts(rise))
        return;
    if (other != no_task) {
        at_.stations[task] = to;
        const auto [earliest, latest] = window(other);
        at_.stations[task] = from;
        if (from < earliest || from > latest)
            return;
    }
    const auto exchange = [&](Station one, Station two) {
        unplace(task);
        if (other != no_task)
            unplace(other), place(other, two);
        place(task, one);
        work += restricted ? 70 : 30;
    };
    rise -= rule_cost();
    exchange(to, from);
    if (restricted && !accepts(rise + rule_cost()))
        exchange(from, to);
}

// Exchanges the member of a station with that of another, or with one who has no station.
inline void Annealing::try_members(Work& work) {
    const int stations = int(loads_.size());
    const Station one = random(stations), other = random(stations + int(idle_.size()));
    Member& newcomer = other < stations ? at_.members[other] : idle_[other - stations];
    const auto load_with = [&](Station station, Member member) {
        Duration load = 0;
        for (Task task : tasks_[station])
            load += time(member, task);
        work += 15 + 2 * Work(tasks_[station].size());
        return load;
    };
    const Duration here = load_with(one, newcomer);
    const Duration there = other < stations ? load_with(other, at_.members[one]) : Duration();
    const Duration before = other < stations ? loads_[other] : Duration();
    if (!accepts(cost(here) + cost(there) - cost(loads_[one]) - cost(before)))
        return;
    std::swap(at_.members[one], newcomer);
    set_load(one, here);
    if (other < stations)
        set_load(other, there);
}

Work Annealing::run(Work budget) {
    Work work = 0;
    while (work < budget && !meets_target()) {
        const double done = std::min(1.0, double(spent_ + work) / double(cooling_.work));
        temperature_ = cooling_.first * std::pow(cooling_.last / cooling_.first, done);
        for (int trial = 0; trial < trials_per_temperature && !meets_target(); ++trial)
            trial % member_turn ? try_tasks(work) : try_members(work);
    }
    spent_ += work;
    return work;
}

} // namespace taktline::teams
