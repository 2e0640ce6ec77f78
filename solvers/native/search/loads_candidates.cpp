// Preparing an enumeration: which tasks could be in the load, and in what order they are tried.
#include <limits>
#include <numeric>

#include "model/sums.hpp"
#include "search/loads.hpp"

namespace taktline {

namespace {

constexpr std::size_t most_table_words = 1 << 19;

} // namespace

void find_ready(const Graph& graph, const Word* left, Side side, Word* ready) {
    if (graph.words <= 2) {
        // Whatever lies between two unassigned tasks is unassigned, so the closure will do.
        Word blocked[2] = {};
        const int last = graph.words - 1;
        for_each(left, graph.words, [&](Task task) {
            blocked[0] |= graph.all_after(side, task)[0];
            blocked[1] |= graph.all_after(side, task)[last];
        });
        ready[last] = left[last] & ~blocked[1];
        ready[0] = left[0] & ~blocked[0];
        return;
    }
    std::copy_n(left, graph.words, ready);
    for_each(left, graph.words, [&](Task task) {
        for (Task later : graph.after(side, task))
            remove(ready, later);
    });
}

Progress initial_progress(const Feasibility& feasibility) {
    Progress progress;
    for (const auto& current : feasibility.constraints.current)
        for (Station today : current)
            progress.cost += Cost(today >= feasibility.positions);
    return progress;
}

std::pair<Station, Station> open_positions(const Feasibility& feasibility, Side side,
                                           const Progress& progress) {
    return side == front ? std::pair(progress.positions, feasibility.positions)
                         : std::pair(0, feasibility.positions - progress.positions);
}

Loads::Loads(const Feasibility& feasibility, const std::vector<double>& priorities)
    : fees(feasibility.graph.size), feasibility_(feasibility),
      constraints_(feasibility.constraints), rank_(feasibility.graph.size),
      queue_(words_for(2 * feasibility.graph.size)), open_(queue_.size() + 1),
      loaded_(feasibility.graph.size), group_counts_(constraints_.groups.size()),
      usage_(constraints_) {
    for (int task = 0; task < feasibility.graph.size; ++task)
        ranked_.push_back(Task(task));
    std::ranges::stable_sort(ranked_, std::greater{},
                             [&](Task task) { return priorities.at(task); });
    for (int rank = 0; rank < feasibility.graph.size; ++rank)
        rank_[ranked_[rank]] = rank;
    for (auto& slots : slots_)
        slots.resize(feasibility.graph.size);
    for (const auto& group : constraints_.groups) {
        group_times_.emplace_back();
        for (Task task : group)
            group_times_.back() += feasibility.times[task];
    }
}

bool Loads::open(const Opening& opening, Target target) {
    assert(path_.empty() && missing_ == 0 && reserved_ == 0);
    opening_ = opening;
    target_ = target;
    const Progress& progress = opening.progress;
    const auto [first, end] = open_positions(feasibility_, opening.side, progress);
    number_ = opening.side == front ? first : end - 1;
    size_ = feasibility_.size(constraints_.operators_of(opening.type));
    if (first >= end || progress.used + size_.operators > target.stations ||
        progress.extra + size_.operators - 1 > target.extra)
        return false;
    const Duration shared = feasibility_.capacity(size_.operators - 1);
    least_load_ = std::max<Duration>(0, opening.least_load + shared);
    if (size_.operators > 1 && !constraints_.varies() &&
        std::ranges::none_of(constraints_.resources, &Resource::per_operator))
        least_load_ = std::max(least_load_, shared + 1);
    cost_ = constraints_.equipment.empty() ? Cost() : constraints_.equipment[opening.type].cost;
    late_cost_ = 0;
    most_fees_ = std::numeric_limits<float>::infinity();
    if (++stamp_ == 0) {
        for (auto& slots : slots_)
            std::ranges::fill(slots, Slot{});
        stamp_ = 1;
    }
    gather();
    const int size = int(candidates_.size());
    work += 60 + 25 * size + 2 * feasibility_.graph.words;
    if (!mark_musts())
        return false;
    last_long_ = INT32_MAX;
    if (size_.operators > 1 && !constraints_.parallel.needed.empty()) {
        for (last_long_ = size - 1; last_long_ >= 0; --last_long_)
            if (constraints_.needed_by(candidates_[last_long_].task) >= size_.operators)
                break;
        if (last_long_ < 0)
            return false;
    }
    if (constraints_.counts_moves)
        price_moves();

    // A table of reachable totals pays only once the enumeration has cost about as much.
    const std::size_t table_words = sum_words_for(size_.time) * (size + 1);
    const bool fits = size_.time < longest_tabulated && table_words <= most_table_words;
    sum_words_ = 0;
    tabulate_at_ = fits ? work + Work(table_words) / 2 + 100 : INT64_MAX;
    return true;
}

// Whether the task could be in the next load, with all that it still waits for on some side.
bool Loads::is_within_reach(Task task, const Word* left) const {
    const Graph& graph = feasibility_.graph;
    auto fits_from = [&](Side side) {
        Duration time = feasibility_.times[task];
        for_each_in(
            graph.words, [&](int w) { return left[w] & graph.all_before[side][task][w]; },
            [&](Task earlier) { time += feasibility_.times[earlier]; });
        return time <= feasibility_.capacity(constraints_.parallel.most);
    };
    return fits_from(front) || (constraints_.u_shaped && fits_from(back));
}

// A station moves up into an empty position before it, unless it has a task whose place matters.
std::optional<Load> Loads::empty_position(const Opening& opening) const {
    const Station number = opening.progress.positions;
    if (!constraints_.parallel.most || number >= constraints_.last_named ||
        number + 1 >= feasibility_.positions)
        return {};
    assert(opening.side == front);
    Load load{{}, 0, 0};
    bool is_due = false, is_awaited = false;
    for_each(opening.left, feasibility_.graph.words, [&](Task task) {
        load.cost += Cost(std::ranges::count(constraints_.current[task], number));
        is_due |= feasibility_.last_position[task] <= number;
        const bool is_placed =
            !constraints_.current[task].empty() || !constraints_.allowed[task].empty();
        is_awaited = is_awaited || (is_placed && is_within_reach(task, opening.left));
    });
    return is_due || !is_awaited ? std::nullopt : std::optional(load);
}

// Lists the candidates by priority, but each after all that it waits for. Every load is then
// met exactly once, as a rising sequence of positions.
void Loads::gather() {
    const Graph& graph = feasibility_.graph;
    const int shift = constraints_.u_shaped;
    candidates_.clear();
    links_.clear();
    dominators_.clear();
    int first_word = 0;
    auto enqueue = [&](Task task, Side side) {
        const int key = (rank_[task] << shift) + (side & shift);
        add(queue_.data(), Task(key));
        first_word = std::min(first_word, key / word_bits);
    };
    for (Side side : {front, back})
        if (side == opening_.side || constraints_.u_shaped)
            for_each(opening_.ready[side], graph.words, [&](Task task) {
                slots_[side][task] = {stamp_, 0, 0, -1, 0};
                enqueue(task, side);
            });

    const int queue_words = words_for(graph.size << shift);
    Duration shortest = cannot;
    while (first_word < queue_words) {
        Word& bits = queue_[first_word];
        if (!bits) {
            ++first_word;
            continue;
        }
        const int key = first_word * word_bits + std::countr_zero(bits);
        bits &= bits - 1;
        const Task task = ranked_[key >> shift];
        const Side side = shift ? Side(key & 1) : opening_.side;
        Slot& slot = slots_[side][task];
        const Duration time = feasibility_.time(task, opening_.type);
        const Duration chain = slot.chain + time;
        if (chain > size_.time ||
            (constraints_.positional && !constraints_.is_allowed(task, number_)))
            continue;

        slot.position = int(candidates_.size());
        shortest = std::min(shortest, time);
        Candidate& candidate = candidates_.emplace_back();
        candidate.time = time;
        candidate.shortest_so_far = shortest;
        candidate.task = task;
        candidate.fee = fees[task];
        candidate.side = side;
        candidate.waiting = slot.waiting;
        candidate.twin = -1;
        candidate.unruled = constraints_.unruled[task] && !constraints_.varies();
        candidate.harmless = constraints_.pruning.maximal_loads &&
                             constraints_.group_of[task] < 0 && constraints_.needed_by(task) == 1;
        if (const Slot& other = slots_[opposite(side)][task];
            shift && other.stamp == stamp_ && other.position >= 0) {
            candidate.twin = other.position;
            candidates_[other.position].twin = slot.position;
        }
        for (Task later : graph.after(side, task)) {
            if (!has(opening_.left, later))
                continue;
            Slot& next = slots_[side][later];
            if (next.stamp != stamp_) {
                int waiting = 0;
                for (Task earlier : graph.before[side][later])
                    waiting += has(opening_.left, earlier);
                next = {stamp_, waiting, waiting, -1, 0};
            }
            next.chain = std::max(next.chain, chain);
            if (--next.unseen == 0 && next.chain + feasibility_.times[later] <= size_.time)
                enqueue(later, side);
        }
    }

    std::fill_n(open_.begin(), candidates_.size() / word_bits + 1, 0);
    for (int position = 0; Candidate& candidate : candidates_) {
        if (!candidate.waiting)
            add(open_.data(), Task(position));
        candidate.first_link = int(links_.size());
        for (Task later : graph.after(candidate.side, candidate.task))
            if (const Slot& next = slots_[candidate.side][later];
                next.stamp == stamp_ && next.position >= 0)
                links_.push_back(next.position);
        candidate.last_link = int(links_.size());
        ++position;
    }
}

// A task is a must if its window ends here, and so is all that it waits for. Adds the sentinel.
bool Loads::mark_musts() {
    const int size = int(candidates_.size());
    const Station behind = target_.stations - size_.operators - opening_.progress.used;
    const auto& needs_behind = feasibility_.ahead[opposite(opening_.side)];
    const auto& last = feasibility_.last_position;
    bool found_forced = opening_.forced == no_task;
    loose_musts_.clear();
    candidates_.emplace_back().next_must = size;
    for (int position = size - 1; position >= 0; --position) {
        Candidate& candidate = candidates_[position];
        const Candidate& next = candidates_[position + 1];
        found_forced |= candidate.task == opening_.forced;
        candidate.must = needs_behind[candidate.task] >= behind ||
                         candidate.task == opening_.forced ||
                         (!last.empty() && last[candidate.task] <= number_);
        if (candidate.must && candidate.twin >= 0) {
            loose_musts_.push_back(candidate.task);
            candidate.must = false;
        }
        if (next.next_must < size)
            for (int link = candidate.first_link; link < candidate.last_link; ++link)
                candidate.must |= candidates_[links_[link]].must;
        candidate.next_must = candidate.must ? position : next.next_must;
        candidate.time_from = next.time_from + candidate.time;
        candidate.must_time_from =
            next.must_time_from + (candidate.must ? candidate.time : Duration());
    }
    return found_forced && candidates_[0].must_time_from <= size_.time;
}

// A move is charged as soon as it is certain: when a task is loaded before its current station is
// reached, or when that station is closed without it.
void Loads::price_moves() {
    const auto [first, end] = open_positions(feasibility_, opening_.side, opening_.progress);
    for_each(opening_.left, feasibility_.graph.words, [&](Task task) {
        late_cost_ += Cost(std::ranges::count(constraints_.current[task], number_));
    });
    for (Candidate& candidate : std::span(candidates_).first(candidates_.size() - 1)) {
        for (Station today : constraints_.current[candidate.task]) {
            const bool still_open = first <= today && today < end;
            candidate.late += Cost(today == number_);
            candidate.early += Cost(today != number_ && still_open);
        }
        candidate.harmless &= candidate.early == 0;
    }
    work += 3 * feasibility_.graph.size;
}

TAKTLINE_HOT static void extend_row(const Word* __restrict from, Word* __restrict to, int words,
                                    Duration time) {
    extend_sums(from, to, words, time);
}

// Row p holds the totals of the subsets of the candidates from p on, precedence aside.
void Loads::tabulate_sums() {
    const int size = int(candidates_.size()) - 1;
    sum_words_ = int(sum_words_for(size_.time));
    sums_.resize(std::max(sums_.size(), std::size_t(size + 1) * sum_words_));
    Word* row = &sums_[std::size_t(size) * sum_words_];
    std::fill_n(row, sum_words_, 0);
    row[0] = 1;
    for (int position = size - 1; position >= 0; --position, row -= sum_words_)
        extend_row(row, row - sum_words_, sum_words_, candidates_[position].time);
    work += Work{size} * (sum_words_ / 2 + 5);
    tabulate_at_ = INT64_MAX;
}

} // namespace taktline
