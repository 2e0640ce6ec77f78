#include "bounds/feasibility.hpp"

#include <numeric>
#include <stdexcept>
#include <tuple>

#include "bounds/pooling.hpp"
#include "model/sums.hpp"

namespace taktline {

namespace {

constexpr int most_tasks_tightened = 1500;    // tightening takes quadratic time
constexpr int most_partners_per_station = 10; // with more tasks a station, any room can be filled
constexpr int most_dominators = 24;
constexpr int counting_measures = 5;
constexpr int tightening_rounds = 3;
constexpr Work raising_work = 5'000'000;
constexpr Duration longest_raised = std::int64_t{1} << 40; // so that raised totals cannot overflow

std::vector<Task> all_tasks(int size) {
    std::vector<Task> tasks;
    for (int task = 0; task < size; ++task)
        tasks.push_back(Task(task));
    return tasks;
}

} // namespace

Feasibility::Feasibility(const Constraints& of, Duration cycle_time, Station most, bool tighten)
    : constraints(of), graph(of.graph), cycle(cycle_time), stations(most),
      positions(of.parallel.most ? of.parallel.positions : most), times(graph.times),
      measures(graph.size) {
    assert(cycle > 0 && stations >= 0);
    const Pruning& pruning = constraints.pruning;
    tighten = tighten && graph.size <= most_tasks_tightened;
    for (Side side : {front, back}) {
        ahead[side].assign(graph.size, 0);
        dominators[side].resize(graph.size);
    }
    const StationSize largest = size(constraints.most_operators());
    const Variation& variation = constraints.variation;
    for (int task = 0; task < graph.size && constraints.varies(); ++task)
        times[task] =
            variation.effective_time(times[task], variation.variances[task], largest.time);
    Duration work = 0;
    for (Duration time : times)
        work = std::min(work + time, cannot);
    bound = std::max(1, Station(std::min<std::int64_t>(ceil_div(work, cycle), most + 1)));
    const StationUsage empty(constraints);
    for (int task = 0; task < graph.size; ++task)
        if (times[task] > largest.time || !empty.accepts(Task(task), largest))
            bound = stations + 1;
    if (constraints.parallel.most && constraints.positional)
        find_last_positions();
    const bool pairs_matter = tighten && (pruning.raised_times || pruning.forced_task) &&
                              cycle <= longest_raised &&
                              graph.size <= std::int64_t{most_partners_per_station} * bound;
    for (int round = 0; round < tightening_rounds && bound <= stations; ++round) {
        find_windows(front, tighten);
        find_windows(back, tighten);
        for (int task = 0; task < graph.size; ++task) {
            const Station behind =
                constraints.positional && !of.parallel.most ? 0 : ahead[back][task];
            bound = std::max(bound, ahead[front][task] + 1 + behind);
            if (ahead[front][task] + 1 + ahead[back][task] > stations)
                bound = std::max(bound, stations + 1);
        }
        if (!pairs_matter || bound > stations)
            break;
        find_partners();
        if (!pruning.raised_times || !raise_times())
            break;
        const Duration total = std::accumulate(times.begin(), times.end(), Duration());
        bound = std::max(bound, Station(ceil_div(total, cycle)));
    }
    for (Side side : {front, back}) {
        by_ahead[side] = all_tasks(graph.size);
        std::ranges::stable_sort(by_ahead[side], std::greater{},
                                 [&](Task task) { return ahead[side][task]; });
    }
    setup_work += Work(300 + 60 * constraints.resources.size()) * graph.size;
    if (bound > stations)
        return;
    if (pruning.measures)
        add_counting_measures();
    for (const Resource& resource : constraints.resources)
        if (tighten && pruning.measures && constraints.varies() && constraints.parallel.most > 1 &&
            !resource.per_operator && resource.limit > 0 && setup_work < raising_work * 4) {
            add_measure(pooling_measure(constraints, cycle, resource));
            setup_work += Work{200} * graph.size * constraints.parallel.most;
        }
    first_learnt_ = std::min(measures.size(), counting_measures);
    if (tighten && pruning.jackson)
        for (Side side : {front, back})
            find_dominators(side);
}

void Feasibility::add_measure(const Measure& measure) {
    bound = std::max(bound, measure.stations());
    // Totals are kept in 32 bits.
    if (measure.total() <= INT32_MAX)
        measures.insert(measure);
}

void Feasibility::inherit(const Feasibility& looser) {
    if (&looser.constraints != &constraints || looser.cycle < cycle || looser.stations < stations)
        throw std::invalid_argument("only what holds under looser limits can be inherited");
    for (int index = looser.first_learnt_; index < looser.measures.size(); ++index)
        if (looser.measures.has_pruned(index))
            add_measure(looser.measures.get(index));
}

void Feasibility::add_counting_measures() {
    if (constraints.pruning.counting_measures) {
        for (int k = 1; k < counting_measures; ++k)
            add_measure(stepped_measure(times, cycle, k));
        add_measure(threshold_measure(times, cycle));
    }
    // The tasks of an `apart` group need a station each.
    std::vector<Station> members(constraints.apart_count);
    for (const auto& groups_apart : constraints.apart_of)
        for (int apart_group : groups_apart)
            bound = std::max(bound, ++members[apart_group]);
    for (const Resource& resource : constraints.resources)
        if (resource.limit > 0)
            add_measure(resource.per_operator
                            ? linear_measure(resource.amounts, resource.limit)
                            : threshold_measure(resource.amounts, resource.limit));
}

// Think of the stations as one machine whose day is cut into cycles that no task may straddle.
// A task starts no sooner than its predecessors can be done, each from its own earliest start.
// That holds on a straight line; on a U-line only the allowed stations give a window.
void Feasibility::find_windows(Side side, bool recursive) {
    std::vector<Duration> start(graph.size);
    std::vector<Task> by_start; // latest first
    std::vector<std::int32_t> halves, thirds;
    if (recursive) {
        const bool counting = constraints.pruning.counting_measures;
        halves = counting ? stepped_measure(times, cycle, 1).weights : std::vector(graph.size, 0);
        thirds = counting ? stepped_measure(times, cycle, 2).weights : halves;
        setup_work += Work{graph.size} * graph.size;
    }
    for (int step = 0; step < graph.size; ++step) {
        const Task task = Task(side == front ? step : graph.size - 1 - step);
        Duration earliest = 0;
        Station station = ahead[side][task];
        if (constraints.pruning.heads_and_tails) {
            earliest = graph.time_before[side][task];
            for (Task earlier : graph.before[side][task]) {
                earliest = std::max(earliest, start[earlier] + times[earlier]);
                station = std::max(station, ahead[side][earlier]);
            }
            if (recursive) {
                const Word* all = graph.all_before[side][task];
                Duration sum = 0;
                Station half = halves[task], third = thirds[task];
                for (Task earlier : by_start) {
                    const bool counts = has(all, earlier);
                    sum += counts * times[earlier];
                    half += counts * halves[earlier];
                    third += counts * thirds[earlier];
                    earliest = std::max(earliest, counts * (start[earlier] + sum));
                }
                station = std::max({station, (half + 1) / 2 - 1, (third + 5) / 6 - 1});
            }
            const std::int64_t by_time =
                ceil_div(earliest + times[task], cycle) - constraints.most_operators();
            station = std::max(station, Station(std::min<std::int64_t>(by_time, stations)));
        }
        if (const auto& allowed = constraints.allowed[task];
            !allowed.empty() && !constraints.parallel.most) {
            Station nearest = stations;
            for (Station number : allowed)
                if (Station seen = side == front ? number : stations - 1 - number; seen >= station)
                    nearest = std::min(nearest, seen);
            station = nearest;
        }
        ahead[side][task] = station;
        start[task] = std::min(std::max(earliest, capacity(station)), cannot);
        if (recursive)
            by_start.insert(std::ranges::upper_bound(by_start, start[task], std::greater{},
                                                     [&](Task other) { return start[other]; }),
                            task);
    }
}

void Feasibility::find_last_positions() {
    last_position.assign(graph.size, positions - 1);
    for (int task = graph.size - 1; task >= 0; --task) {
        Station& last = last_position[task];
        if (constraints.pruning.heads_and_tails)
            for (Task later : graph.after(front, Task(task)))
                last = std::min(last, last_position[later]);
        if (const auto& allowed = constraints.allowed[task]; !allowed.empty()) {
            const auto beyond = std::ranges::upper_bound(allowed, last);
            last = beyond == allowed.begin() ? -1 : beyond[-1];
        }
        if (last < 0)
            bound = stations + 1;
    }
    by_last_position = all_tasks(graph.size);
    std::ranges::stable_sort(by_last_position, {}, [&](Task task) { return last_position[task]; });
}

// Two tasks can share a station only if their windows meet and they fit into it, on a straight
// line with all the tasks between them.
void Feasibility::find_partners() {
    partners = SetTable(graph.size, graph.words);
    assert(!constraints.parallel.most);
    std::vector<Word> too_far(graph.words);
    for (int one = 0; one < graph.size; ++one) {
        const Word* later = graph.all_before[back][one];
        std::ranges::fill(too_far, 0);
        StationUsage usage(constraints);
        usage.add(Task(one));
        for (int other = one + 1; other < graph.size; ++other) {
            if (has(too_far.data(), Task(other)))
                continue;
            Duration time = times[one] + times[other];
            if (constraints.pruning.heads_and_tails && has(later, Task(other))) {
                const Word* earlier = graph.all_before[front][other];
                if (time <= cycle)
                    for_each_in(
                        graph.words, [&](int w) { return later[w] & earlier[w]; },
                        [&](Task between) { time += times[between]; });
                if (time > cycle)
                    for (int w = 0; w < graph.words; ++w)
                        too_far[w] |= graph.all_before[back][other][w];
            }
            const Station span = std::max(ahead[front][one], ahead[front][other]) + 1 +
                                 std::max(ahead[back][one], ahead[back][other]);
            if (time <= cycle && span <= stations &&
                (!constraints.restricted || usage.accepts(Task(other), size(1)))) {
                add(partners[one], Task(other));
                add(partners[other], Task(one));
            }
        }
    }
    setup_work += Work{3} * graph.size * graph.size;
}

// One task at a time, since each rise leaves less room for the others.
bool Feasibility::raise_times() {
    std::vector<Task> tasks = all_tasks(graph.size);
    std::ranges::stable_sort(tasks, std::greater{}, [&](Task task) { return times[task]; });
    std::vector<Word> sums;
    bool raised = false;
    Work work = 0;
    for (Task task : tasks) {
        const Duration room = cycle - times[task];
        const bool tabulate = room < longest_tabulated && work < raising_work;
        if (tabulate) {
            sums.assign(sum_words_for(room), 0);
            sums[0] = 1;
        }
        Duration fill = 0;
        for (int w = 0; w < graph.words; ++w)
            for (Word bits = partners[task][w]; bits; bits &= bits - 1) {
                const Duration time = times[w * word_bits + std::countr_zero(bits)];
                if (time > room || fill == room)
                    continue;
                if (tabulate) {
                    extend_sums(sums.data(), sums.data(), int(sums.size()), time);
                    fill = largest_sum(sums.data(), room);
                    work += 10 + Work(sums.size());
                } else {
                    fill = std::min(room, fill + time);
                }
            }
        assert(0 <= fill && fill <= room);
        raised |= fill < room;
        times[task] = cycle - fill;
    }
    setup_work += work;
    return raised;
}

// Whether any station that has `strong` would keep to its limits with `weak` in its place.
bool Feasibility::may_replace(Task weak, Task strong) const {
    const auto& machines = constraints.machines.of;
    const Variation& variation = constraints.variation;
    return constraints.needed_by(weak) == constraints.needed_by(strong) &&
           (machines.empty() || std::ranges::includes(machines[strong], machines[weak])) &&
           (!constraints.varies() ||
            variation.is_no_worse(graph.times[strong] - graph.times[weak],
                                  variation.variances[weak], variation.variances[strong])) &&
           std::ranges::all_of(constraints.resources, [&](const Resource& resource) {
               return resource.amounts[weak] <= resource.amounts[strong];
           });
}

// Jackson's rule, extended: a load need not be tried if one of its tasks can be swapped for a
// dominator, because the shorter task can then take the longer one's place further on. That
// holds on straight and U-lines, without equipment, for two tasks that no rule names. Ties must
// not form a circle; on a U-line, where both ends act on one load, they go by number alone.
void Feasibility::find_dominators(Side side) {
    std::vector<Task> tasks = all_tasks(graph.size);
    std::erase_if(tasks, [&](Task task) { return !constraints.anywhere[task]; });
    std::ranges::sort(tasks, {}, [&](Task task) {
        const int held_up = constraints.u_shaped ? 0 : graph.count_before[opposite(side)][task];
        return std::tuple(times[task].value, held_up, -int(task));
    });
    for (std::size_t index = 0; index < tasks.size(); ++index) {
        const Task weak = tasks[index];
        const auto& held_up = graph.after(side, weak);
        auto& found = dominators[side][weak];
        for (std::size_t next = index + 1; next < tasks.size(); ++next) {
            const Task strong = tasks[next];
            const Word* theirs = graph.all_after(side, strong);
            if (has(theirs, weak) ||
                !std::ranges::all_of(held_up, [&](Task task) { return has(theirs, task); }) ||
                has(graph.all_before[side][strong], weak) ||
                (constraints.restricted && !may_replace(weak, strong)))
                continue;
            found.push_back(strong);
            if (found.size() == most_dominators)
                break;
        }
    }
    setup_work += Work{2} * graph.size * graph.size;
}

} // namespace taktline
