#include "heuristics/annealing.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace taktline {

namespace {

constexpr int batch = 128;
constexpr int time_buckets = 2048;
constexpr int threshold_count = 1024;
constexpr Work proposal_work = 4;
constexpr Work attempt_work = 20;
constexpr Work task_work = 25;
constexpr Work spread_interval = 2000; // for each task
// How far from its own a task looks for another: so many tasks, and this part of its window.
constexpr int least_reach = 10;
constexpr double window_reach = 0.5;

} // namespace

Annealing::Annealing(const Constraints& constraints, Duration cycle,
                     const std::vector<Station>& stations, std::vector<double> weights,
                     std::uint64_t seed)
    : constraints_(constraints), graph_(constraints.graph), cycle_(cycle),
      weights_(std::move(weights)), random_(seed), usage_(constraints), station_of_(graph_.size),
      place_of_(graph_.size + 1), windows_(graph_.size), mate_(graph_.size),
      neighbours_(graph_.size) {
    const int size = graph_.size;
    if (std::ssize(stations) != size || std::ssize(weights_) != size)
        throw std::invalid_argument("each task needs a station and a weight");
    for (int task = 0; task < size; ++task) {
        by_time_.push_back(Task(task));
        const auto &before = graph_.before[front][task], &after = graph_.before[back][task];
        for (std::size_t first = 0, at = task;; first += block) {
            for (std::size_t index = first; index < first + block; ++index) {
                neighbours_[at].before[index - first] =
                    index < before.size() ? before[index] : size;
                neighbours_[at].after[index - first] = index < after.size() ? after[index] : size;
            }
            if (first + block >= std::max(before.size(), after.size()))
                break;
            at = neighbours_[at].next = int(neighbours_.size());
            neighbours_.emplace_back();
        }
    }
    by_place_ = by_time_;
    std::ranges::stable_sort(by_place_, {}, [&](Task task) { return stations[task]; });
    std::ranges::stable_sort(by_time_, std::less{}, [&](Task task) { return graph_.times[task]; });
    for (Task task : by_place_) {
        bool joins = !loads_.empty() && stations[loads_.back().tasks[0]] == stations[task];
        if (joins) {
            loads_.back().tasks.push_back(task);
            if (!(joins = keeps_limits(loads_.back())))
                loads_.back().tasks.pop_back();
        }
        if (!joins)
            loads_.push_back({{task}, 0, Place(loads_.size() + 1)});
        if (!joins && !keeps_limits(loads_.back()))
            throw std::invalid_argument("a task fits no station");
        station_of_[task] = Station(loads_.size()) - 1;
    }
    station_count_ = Station(loads_.size());
    for (auto& subsets : subsets_)
        subsets.resize(size);
    for (auto& ranges : ranges_)
        ranges.resize(size);
    for (int index = 0; index < threshold_count; ++index)
        thresholds_.push_back(std::log((index + 0.5) / threshold_count));
    loosen(cycle);
}

void Annealing::loosen(Duration cycle) {
    if (cycle < cycle_)
        throw std::invalid_argument("the cycle time can only grow");
    cycle_ = cycle;
    for (time_shift_ = 0; cycle_.value >> time_shift_ >= time_buckets;)
        ++time_shift_;
    time_index_.assign(time_buckets + 1, 0);
    for (Duration time : graph_.times)
        ++time_index_[(time.value >> time_shift_) + 1];
    std::partial_sum(time_index_.begin(), time_index_.end(), time_index_.begin());
    spread_places();
}

std::vector<Station> Annealing::stations() const {
    std::vector<Station> order(loads_.size()), numbers(graph_.size);
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](Station station) { return loads_[station].tasks.empty(); });
    std::ranges::stable_sort(order, {}, [&](Station station) { return loads_[station].place; });
    for (Station number = 0; number < station_count_; ++number)
        for (Task task : loads_[order[number]].tasks)
            numbers[task] = number;
    return numbers;
}

// Places crowd together as they are drawn between each other. This spaces them evenly again,
// brings every window up to date, and notes which tasks are near each other.
void Annealing::spread_places() {
    const std::vector<Station> numbers = stations();
    const Place step = UINT32_MAX / Place(station_count_ + 1);
    std::vector<int> first(station_count_ + 2), ranks(graph_.size);
    for (Station number : numbers)
        ++first[number + 1];
    std::partial_sum(first.begin(), first.end(), first.begin());
    for (int task = 0; task < graph_.size; ++task)
        by_place_[ranks[task] = first[numbers[task]]++] = Task(task);
    for (Load& load : loads_)
        if (!load.tasks.empty())
            set_place(load, Place(numbers[load.tasks[0]] + 1) * step);
    for (Load& load : loads_)
        if (!load.tasks.empty() && find_place(load))
            describe(load);
    for (int task = 0; task < graph_.size; ++task) {
        const double part = double(windows_[task].high - windows_[task].low) / UINT32_MAX;
        const int reach = least_reach + int(window_reach * part * graph_.size);
        const int low = std::max(0, ranks[task] - reach);
        ranges_[0][task] = {low, std::min(graph_.size, ranks[task] + reach + 1) - low};
    }
    work_ += 80 * graph_.size;
    until_spread_ = spread_interval * graph_.size;
}

Work Annealing::run(Work budget, double temperature) {
    while (work_ < budget) {
        const Work before = work_;
        double draw = random_.unit();
        const Kind* kind = &kinds.front();
        while (kind != &kinds.back() && (draw -= kind->share) > 0)
            ++kind;
        propose(*kind);
        for (Exchange exchange : proposed_)
            attempt(*kind, exchange, temperature);
        if ((until_spread_ -= work_ - before) < 0)
            spread_places();
    }
    return std::exchange(work_, 0);
}

// Has no branch, since no processor could foresee its answer.
inline bool Annealing::look_legal(const Subset& given, const Subset& taken) {
    return (given.time <= taken.room) & (taken.time <= given.room) &
           (given.own & taken.rest).is_open() & (taken.own & given.rest).is_open();
}

// Few exchanges are legal. Short loops over a whole batch let the processor work on many at once.
void Annealing::propose(const Kind& kind) {
    const Subset* const given = subsets_[kind.given].data();
    const Subset* const taken = subsets_[kind.taken].data();
    const Task* const listed = kind.by_time ? by_time_.data() : by_place_.data();
    const Range* const ranges = ranges_[kind.by_time * kind.given].data();
    const int size = graph_.size, count = std::min(size, batch);
    const int first = std::clamp(random_.below(size + count - 1) - count + 1, 0, size - count);
    std::array<Task, batch> others;
    std::array<bool, batch> legal;
    Random random = random_;
    for (int index = 0; index < count; ++index) {
        const Range range = ranges[first + index];
        others[index] = listed[range.first + random.below(range.count)];
    }
    random_ = random;
    for (int index = 0; index < count; ++index)
        legal[index] = look_legal(given[first + index], taken[others[index]]);
    proposed_.resize(count);
    int kept = 0;
    for (int index = 0; index < count; ++index) {
        proposed_[kept] = {Task(first + index), others[index]};
        kept += legal[index];
    }
    proposed_.resize(kept);
    work_ += 50 + count * proposal_work;
}

// The tasks that are as long as the subset, or longer and still fit in its place.
inline Annealing::Range Annealing::fitting(const Subset& subset) const {
    const Duration least = std::min(subset.time, subset.room);
    const int first = std::min(time_index_[least.value >> time_shift_], graph_.size - 1);
    return {first, std::max(1, time_index_[(subset.room.value >> time_shift_) + 1] - first)};
}

void Annealing::attempt(const Kind& kind, Exchange exchange, double temperature) {
    const Task given[] = {exchange.one, mate_[exchange.one]};
    const Task taken[] = {exchange.other, mate_[exchange.other]};
    const Station one = station_of_[exchange.one], other = station_of_[exchange.other];
    Load &first = loads_[one], &second = loads_[other];
    double change = 0;
    for (int index = 0; index < 2; ++index)
        change += (index < kind.taken) * weights_[taken[index]] -
                  (index < kind.given) * weights_[given[index]];
    const double gain = change * (first.weight - second.weight + change);
    work_ += attempt_work;
    // An earlier exchange of the batch may have changed these stations.
    const Subset& leaving = subsets_[kind.given][exchange.one];
    const Subset& coming = subsets_[kind.taken][exchange.other];
    const bool is_futile = (one == other) | ((leaving.room == cycle_) & (coming.room == cycle_));
    if ((gain < temperature * random_.one_of(thresholds_)) | is_futile |
        !look_legal(leaving, coming))
        return;

    const std::span<const Task> out(given, kind.given), in(taken, kind.taken);
    const Place first_place = first.place;
    shift(out, one, other);
    shift(in, other, one);
    const bool is_legal =
        (!constraints_.restricted || (keeps_limits(first) && keeps_limits(second))) &&
        (first.tasks.empty() || find_place(first)) && find_place(second);
    if (is_legal) {
        station_count_ -= first.tasks.empty();
        describe(first);
        describe(second);
    } else {
        shift(in, one, other);
        shift(out, other, one);
        set_place(first, first_place);
    }
}

inline void Annealing::shift(std::span<const Task> tasks, Station from, Station to) {
    std::vector<Task>& source = loads_[from].tasks;
    for (Task task : tasks) {
        *std::ranges::find(source, task) = source.back();
        source.pop_back();
        loads_[to].tasks.push_back(task);
        station_of_[task] = to;
        place_of_[task] = loads_[to].place;
    }
}

bool Annealing::keeps_limits(const Load& load) {
    Duration time = 0;
    for (Task task : load.tasks)
        time += graph_.times[task], usage_.add(task);
    const bool accepts = time <= cycle_ && usage_.accepts(no_task, {1, cycle_});
    for (Task task : load.tasks)
        usage_.remove(task);
    work_ += 2 * task_work * std::ssize(load.tasks);
    return accepts;
}

inline void Annealing::set_place(Load& load, Place place) {
    load.place = place;
    for (Task task : load.tasks)
        place_of_[task] = place;
}

// Moves the station to a random place between its neighbours, if there is one.
inline bool Annealing::find_place(Load& load) {
    const Place place = load.place;
    set_place(load, 0);
    Window whole;
    for (Task task : load.tasks) {
        // Less one, a place of 0 is the highest, and so limits neither side.
        Place low = 0, last = UINT32_MAX - 1;
        int at = task;
        do {
            for (int index = 0; index < block; ++index) {
                low = std::max(low, place_of_[neighbours_[at].before[index]]);
                last = std::min(last, place_of_[neighbours_[at].after[index]] - 1);
            }
            work_ += task_work;
        } while ((at = neighbours_[at].next));
        whole = whole & (windows_[task] = {low, last + 1});
    }
    const bool is_open = whole.is_open();
    const Place offset = Place(random_.unit() * (is_open ? whole.high - whole.low - 1 : 0));
    set_place(load, is_open ? whole.low + 1 + offset : place);
    return is_open;
}

// Works out the station's subsets. Those of two are neighbours in the list of its tasks.
inline void Annealing::describe(Load& load) {
    auto& tasks = load.tasks;
    const int count = int(tasks.size());
    later_.resize(std::max<std::size_t>(later_.size(), count + 2));
    later_[count] = later_[count + 1] = {};
    Duration idle = cycle_;
    load.weight = 0;
    for (int index = count - 1; index >= 0; --index) {
        later_[index] = later_[index + 1] & windows_[tasks[index]];
        idle -= graph_.times[tasks[index]];
        load.weight += weights_[tasks[index]];
    }
    assert(idle >= 0);
    Window earlier;
    for (int index = 0; index < count; ++index) {
        const bool is_last = index + 1 == count;
        const Task task = tasks[index], mate = mate_[task] = tasks[is_last ? 0 : index + 1];
        const Duration time = graph_.times[task], both = time + graph_.times[mate];
        const Window own = windows_[task];
        subsets_[0][task] = {0, idle, {}, later_[0]};
        subsets_[1][task] = {time, idle + time, own, earlier & later_[index + 1]};
        const Window rest = !is_last    ? earlier & later_[index + 2]
                            : count > 2 ? windows_[tasks[1]]
                                        : Window{};
        subsets_[2][task] = count > 1 ? Subset{both, idle + both, own & windows_[mate], rest}
                                      : Subset{cannot, 0, {}, {}};
        for (int taken : {1, 2})
            ranges_[taken][task] = fitting(subsets_[taken][task]);
        earlier = earlier & own;
    }
    work_ += task_work * count;
}

} // namespace taktline
