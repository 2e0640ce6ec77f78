// What holds for all schedules of one station, and the rules on which tasks may share it.
#include <tuple>

#include "model/sums.hpp"
#include "scheduled/schedules.hpp"

namespace taktline::scheduled {

namespace {

constexpr int most_tasks_summed = 48; // more tasks can fill nearly any room
constexpr int price_room_bits = 10;
constexpr int most_tasks_in_full = 1500;
constexpr double least_ready_kept = 100;
constexpr double ready_kept_per_task = 4; // of a station

} // namespace

Schedules::Schedules(const Question& question, Side from, const Preferences& preferences,
                     RefutedStates& refuted)
    : question_(question), line_(question.line), graph_(question.graph), from_(from),
      preferences_(preferences), refuted_(refuted), cycle_(question.limits.cycle),
      is_committed_(graph_.words), usage_(line_.constraints) {}

void Schedules::open(const Word* left, Progress progress, std::uint64_t serial) {
    while (!branchings_.empty())
        pop();
    left_.assign(left, left + graph_.words);
    opened_ = progress;
    serial_ = serial;
    find_possible_tasks();
    first_ready_size_ = int(ready_.size());
    wanted_.assign(graph_.words, 0);
    for (Task task : at_home_)
        if (has(possible_.data(), task)) {
            add(wanted_.data(), task);
            for (int w = 0; w < graph_.words; ++w)
                wanted_[w] |= graph_.all_before[from_][task][w];
        }
    sums_.clear();
    const int possible = count(possible_.data(), graph_.words);
    if (cycle_ < longest_tabulated && possible <= most_tasks_summed) {
        sums_.assign(sum_words_for(cycle_), 0);
        sums_[0] = 1;
        for_each(possible_.data(), graph_.words, [&](Task task) {
            extend_sums(sums_.data(), sums_.data(), int(sums_.size()), graph_.times[task]);
        });
    }
    best_prices_.clear();
    if (question_.prices && possible <= most_tasks_summed)
        tabulate_prices();
    work += 100 + 12 * left_count_ + possible * Work(sums_.size() + best_prices_.size() / 4);
}

// A knapsack table. Times and rooms are both rounded down, so what fits still does.
TAKTLINE_HOT void Schedules::tabulate_prices() {
    const std::vector<std::int32_t>& prices = question_.prices->weights;
    left_price_ = 0;
    for_each(left_.data(), graph_.words, [&](Task task) { left_price_ += Weight(prices[task]); });
    price_shift_ = std::max(0, int(std::bit_width(std::uint64_t(cycle_.value))) - price_room_bits);
    const int rooms = int(cycle_.value >> price_shift_) + 1;
    best_prices_.assign(rooms, 0);
    std::array<std::int32_t, 1 << price_room_bits> without;
    std::int32_t* best = best_prices_.data();
    for (Task task{}; task < graph_.size; task = Task(task + 1)) {
        const std::int32_t price = prices[task];
        if (price == 0 || !has(possible_.data(), task))
            continue;
        const int size = int(graph_.times[task].value >> price_shift_);
        std::copy_n(best, rooms - size, without.data());
        for (int room = size; room < rooms; ++room)
            best[room] = std::max(best[room], without[room - size] + price);
    }
}

Weight Schedules::reachable_price(Weight price, Duration room) const {
    return std::min(question_.prices->capacity,
                    price + Weight(best_prices_[room.value >> price_shift_]));
}

// A task can be here if its unassigned predecessors can, and end soon enough.
void Schedules::find_possible_tasks() {
    thread_local std::vector<Duration> ends;
    ends.resize(graph_.size);
    const Station station = opened_.stations;
    possible_.assign(graph_.words, 0);
    ready_.clear();
    due_.clear();
    at_home_.clear();
    left_count_ = 0;
    left_time_ = possible_time_ = 0;
    left_side_times_ = {0, 0};
    shortest_ = cannot;
    for (int step = 0; step < graph_.size; ++step) {
        const Task task = Task(from_ == front ? step : graph_.size - 1 - step);
        if (!has(left_.data(), task))
            continue;
        const Duration time = graph_.times[task];
        ++left_count_;
        left_time_ += time;
        if (const int side = line_.operator_of(task); side != any_operator)
            left_side_times_[side] += time;
        if (question_.last_station(from_, task) <= station)
            due_.push_back(task);
        if (question_.current_station(from_, task) == station)
            at_home_.push_back(task);
        ends[task] = cannot;
        if (question_.windows[from_].station[task] > station)
            continue;
        Duration start = 0;
        bool is_ready = true;
        for (Task earlier : graph_.before[from_][task])
            if (has(left_.data(), earlier)) {
                start = std::max(start, ends[earlier]);
                is_ready = false;
                if (start > cycle_)
                    break;
            }
        if (start + time > cycle_ ||
            !line_.constraints.is_allowed(task, question_.mirrored(from_, station)))
            continue;
        ends[task] = start + time;
        add(possible_.data(), task);
        possible_time_ += time;
        shortest_ = std::min(shortest_, time);
        if (is_ready)
            ready_.push_back({task, 0});
    }
}

// Keeps the most urgent tasks, and as many of the others, which may fill a gap.
void Schedules::thin_out() {
    const double stations = double(left_time_) / double(line_.crew * cycle_);
    const auto kept = std::size_t(
        std::max(least_ready_kept, ready_kept_per_task * left_count_ / std::max(1.0, stations)));
    if (line_.constraints.restricted || ready_.size() <= 4 * kept ||
        graph_.size <= most_tasks_in_full)
        return;
    std::ranges::nth_element(
        ready_, ready_.begin() + kept, std::greater{}, [&](const Ready& ready) {
            return std::tuple(question_.last_station(from_, ready.task) <= opened_.stations,
                              preferences_.priorities[ready.task], ready.task);
        });
    const std::size_t stride = ready_.size() / kept - 1;
    for (std::size_t index = 0; index < kept; ++index)
        ready_[kept + index] = ready_[kept + index * stride];
    work += 10 * Work(ready_.size());
    ready_.resize(2 * kept);
    first_ready_size_ = int(ready_.size());
}

Duration Schedules::fillable(Duration room) const {
    if (room < shortest_)
        return 0;
    return sums_.empty() ? room : largest_sum(sums_.data(), room);
}

void Schedules::staff(Crew crew, Noise noise) {
    while (!branchings_.empty())
        pop();
    crew_ = crew;
    noise_ = noise;
    const Progress after = {opened_.stations + 1, opened_.operators + crew.size, 0};
    least_load_ = left_time_ - question_.capacity_after(from_, after);
    const int later = std::min(question_.limits.stations - after.stations,
                               question_.limits.operators - after.operators);
    for (int side = 0; side < 2; ++side)
        least_side_loads_[side] = left_side_times_[side] - later * cycle_;
    if (!best_prices_.empty())
        least_price_ = left_price_ - question_.operators_after(after) * question_.prices->capacity;
    work += 40;
    if (least_load_ > possible_time_)
        return;
    operators_.assign(crew.size + 1, {}); // one to spare, so that an empty crew has an address
    branchings_.push_back({.moves = opened_.moves, .ready_size = first_ready_size_});
    const bool is_viable =
        std::ranges::all_of(due_, [&](Task task) { return commit(task, branchings_.back()); }) &&
        proceed();
    if (!is_viable)
        pop();
}

// Binds a task to the station, and with it its group and the predecessors of both.
bool Schedules::commit(Task task, Branching& branching) {
    const Constraints& constraints = line_.constraints;
    const auto take = [&](Task other) {
        if (!has(left_.data(), other) || has(is_committed_.data(), other))
            return true;
        if (!has(possible_.data(), other) || !usage_.accepts(other))
            return false;
        usage_.add(other);
        add(is_committed_.data(), other);
        committed_.push_back(other);
        branching.owed += graph_.times[other];
        branching.moves += question_.current_station(from_, other) > opened_.stations;
        return true;
    };
    std::size_t next = committed_.size();
    bool fits = take(task);
    for (; fits && next < committed_.size(); ++next) {
        const Task taken = committed_[next];
        const int group = constraints.group_of[taken];
        fits = std::ranges::all_of(graph_.before[from_][taken], take) &&
               (group < 0 || std::ranges::all_of(constraints.groups[group], take));
        work += 25;
    }
    branching.committed_size = int(committed_.size());
    return fits && branching.moves <= question_.limits.moves;
}

// Whether taking a task from a later station costs no move and parts it from no group.
bool Schedules::is_free_to_come(Task task) const {
    return line_.constraints.group_of[task] < 0 &&
           question_.current_station(from_, task) <= opened_.stations;
}

void Schedules::append_placements(std::vector<Placement>& placements) const {
    const Station station = question_.mirrored(from_, opened_.stations);
    for (std::size_t index = 1; index < branchings_.size(); ++index) {
        const Task task = branchings_[index].started;
        if (task == no_task)
            continue;
        const Branching& decision = branchings_[index - 1];
        const Duration start =
            from_ == front ? decision.clock : cycle_ - decision.clock - graph_.times[task];
        placements.push_back({task, station, crew_.first + decision.deciding, start});
    }
}

} // namespace taktline::scheduled
