#include "scheduled/question.hpp"

#include <cmath>

namespace taktline::scheduled {

namespace {

constexpr int stepped_measures = 3;

} // namespace

Question::Question(const Line& of, Limits most, bool tighten)
    : line(of), graph(of.constraints.graph), limits(most),
      windows{Windows(of, most, front, tighten && graph.size <= most_tasks_tightened),
              Windows(of, most, back, tighten && graph.size <= most_tasks_tightened)},
      homes_(graph.size, -1), weights_(graph.size) {
    assert(limits.cycle > 0 && limits.stations >= 0);
    setup_work = windows[front].work + windows[back].work + Work{400} * graph.size;
    refuted = !windows_meet();
    if (refuted)
        return;
    for (Side from : {front, back}) {
        for (int task = 0; task < graph.size; ++task)
            by_deadline_[from].push_back(Task(task));
        std::ranges::stable_sort(by_deadline_[from], std::less{},
                                 [&](Task task) { return latest_end(from, task); });
    }
    find_homes();
    add_counting_measures();
    const std::vector<Word> all = all_tasks_set(graph.size);
    refuted = refuted || !admits(front, all.data(), start) || !admits(back, all.data(), start);
}

bool Question::windows_meet() const {
    const Duration length = limits.stations * limits.cycle;
    if (windows[front].end > length || windows[back].end > length)
        return false;
    for (Task task{}; task < graph.size; task = Task(task + 1))
        if (graph.times[task] > limits.cycle ||
            windows[front].station[task] > last_station(front, task) ||
            windows[front].start[task] + graph.times[task] > latest_end(front, task))
            return false;
    return graph.total_time + windows[front].idle + windows[back].idle <= line.crew * length;
}

void Question::add_measure(const Measure& measure, bool of_operator) {
    if (refuted)
        return;
    refuted = measure.stations() > (of_operator ? operators_after({}) : limits.stations);
    // Totals are kept in 32 bits.
    if (capacities_.size() == most_measures || measure.total() > INT32_MAX)
        return;
    for (int task = 0; task < graph.size; ++task)
        weights_[task][capacities_.size()] = measure.weights[task];
    capacities_.push_back({measure.capacity, of_operator});
}

void Question::set_prices(const Measure& measure) {
    if (prices)
        return;
    add_measure(measure, true);
    prices = measure;
}

void Question::add_counting_measures() {
    const Constraints& constraints = line.constraints;
    for (int k = 1; k <= stepped_measures; ++k)
        add_measure(stepped_measure(graph.times, limits.cycle, k), true);
    add_measure(threshold_measure(graph.times, limits.cycle), true);
    // A station has one operator for each side.
    for (int side = 0; line.two_sided() && side < 2; ++side) {
        std::vector<Duration> times = graph.times;
        for (int task = 0; task < graph.size; ++task)
            times[task] = (line.sides[task] == side) * times[task];
        add_measure(stepped_measure(times, limits.cycle, 2), false);
        add_measure(threshold_measure(times, limits.cycle), false);
    }
    for (const Resource& resource : constraints.resources)
        if (std::ranges::max(resource.amounts) > resource.limit)
            refuted = true;
        else if (resource.limit > 0)
            add_measure(threshold_measure(resource.amounts, resource.limit), false);
    // The tasks of an `apart` group need a station each, and so an operator each.
    std::vector<Station> members(constraints.apart_count);
    for (const auto& groups : constraints.apart_of)
        for (int group : groups)
            refuted |= ++members[group] > std::min(limits.stations, limits.operators);
}

int Question::operators_after(Progress progress) const {
    return int(
        std::min<std::int64_t>(limits.operators - progress.operators,
                               std::int64_t{line.crew} * (limits.stations - progress.stations)));
}

Duration Question::capacity_after(Side from, Progress progress) const {
    const Duration length = (limits.stations - progress.stations) * limits.cycle;
    const Windows& far_end = windows[opposite(from)];
    const Duration lost = far_end.idle_until <= length ? far_end.idle : Duration();
    return std::min(operators_after(progress) * limits.cycle, line.crew * length - lost);
}

TAKTLINE_HOT bool Question::admits(Side from, const Word* left, Progress progress) const {
    const int operators = operators_after(progress);
    const Station stations = std::min(limits.stations - progress.stations, operators);
    if (stations <= 0 ||
        progress.moves + further_moves(from, left, progress.stations) > limits.moves)
        return false;
    std::array<std::int32_t, most_measures> totals = {};
    for (int w = 0; w < graph.words; ++w)
        for (Word bits = left[w]; bits; bits &= bits - 1) {
            const auto& row = weights_[w * word_bits + std::countr_zero(bits)];
            for (int index = 0; index < most_measures; ++index)
                totals[index] += row[index];
        }
    for (std::size_t index = 0; index < capacities_.size(); ++index) {
        const Capacity& each = capacities_[index];
        if (Weight(totals[index]) > (each.of_operator ? operators : stations) * each.weight)
            return false;
    }
    return meets_deadlines(from, left, progress);
}

// The tasks that must have ended by some time fit the operators' time until then.
bool Question::meets_deadlines(Side from, const Word* left, Progress progress) const {
    const Duration now = progress.stations * limits.cycle;
    Duration work = 0;
    std::array<Duration, 2> sides = {0, 0};
    for (Task task : by_deadline_[from]) {
        if (!has(left, task))
            continue;
        const Duration time = graph.times[task], room = latest_end(from, task) - now;
        work += time;
        if (time > room || work > line.crew * room || last_station(from, task) < progress.stations)
            return false;
        if (const int side = line.operator_of(task); side != any_operator)
            if ((sides[side] += time) > room)
                return false;
    }
    return work <= capacity_after(from, progress) &&
           ceil_div(sides[0], limits.cycle) + ceil_div(sides[1], limits.cycle) <=
               operators_after(progress);
}

std::vector<Crew> Question::crews(Progress progress) const {
    const int operators = limits.operators - progress.operators;
    const Station stations = limits.stations - progress.stations;
    if (operators >= std::int64_t{line.crew} * stations)
        return {{0, line.crew}};
    std::vector<Crew> found;
    for (int size = std::min(line.crew, operators); size > 0; --size)
        found.push_back({0, size});
    if (line.two_sided())
        found.push_back({right_operator, 1});
    const double mean = double(operators) / stations;
    std::ranges::stable_sort(found, {}, [&](Crew crew) { return std::abs(crew.size - mean); });
    if (line.constraints.positional)
        found.push_back({0, 0});
    return found;
}

} // namespace taktline::scheduled
