#include "loads.hpp"

#include "sums.hpp"

namespace taktline {

namespace {

constexpr Work step_work = 5;
constexpr Work branch_work = 20;

} // namespace

bool Loads::run(Cursor& cursor, Work budget, LoadVisitor& visitor, int fan) {
    cursor_ = &cursor;
    visitor_ = &visitor;
    fan_ = fan;
    limit_ = work + budget;
    replaying_ = true;
    const bool plain = !shop_.restricted && !shop_.u_shaped;
    return plain ? descend<true>(0, 0, 0) : descend<false>(0, 0, 0);
}

inline bool Loads::can_reach(int from, Duration low, Duration high) const {
    const Candidate& rest = candidates_[from];
    low = std::max(low, rest.must_time_from);
    if (low > high || low > rest.time_from)
        return false;
    return !sum_words_ || low == 0 || reaches(&sums_[std::size_t(from) * sum_words_], low, high);
}

// Loads the candidate for direction 1, and unloads it for -1.
template <bool plain> inline void Loads::load(int position, int direction) {
    const Candidate& candidate = candidates_[position];
    loaded_[candidate.task] = direction > 0;
    if (direction > 0) {
        tasks_.push_back(candidate.task);
        path_.push_back(position);
    } else {
        tasks_.pop_back();
        path_.pop_back();
    }
    for (int link = candidate.first_link; link < candidate.last_link; ++link) {
        const int later = links_[link];
        const int waiting = candidates_[later].waiting -= direction;
        open_[later >> 6] ^= Word(waiting == (direction < 0)) << (later & 63);
    }
    if constexpr (!plain) {
        if (!shop_.restricted)
            return;
        cost_ += direction * candidate.early;
        late_cost_ -= direction * candidate.late;
        for (int clique : shop_.cliques_of[candidate.task])
            clique_taken_[clique] = direction > 0;
        for (std::size_t model = 0; model < ceiling_loads_.size(); ++model)
            ceiling_loads_[model] += direction * shop_.ceilings[model].times[candidate.task];
        if (const int group = shop_.group_of[candidate.task]; group >= 0) {
            // The first task of a group reserves the room for the rest.
            const bool first = (group_counts_[group] += direction) == (direction > 0);
            reserved_ += direction * ((first ? group_times_[group] : 0) - candidate.time);
            missing_ += direction * ((first ? int(shop_.groups[group].size()) : 0) - 1);
        }
    }
}

bool Loads::is_legal(const Candidate& candidate, Duration time) const {
    for (int clique : shop_.cliques_of[candidate.task])
        if (clique_taken_[clique])
            return false;
    for (std::size_t model = 0; model < ceiling_loads_.size(); ++model) {
        const Ceiling& ceiling = shop_.ceilings[model];
        if (ceiling_loads_[model] + ceiling.times[candidate.task] > ceiling.limit)
            return false;
    }
    Duration needed = candidate.time;
    if (const int group = shop_.group_of[candidate.task]; group >= 0) {
        needed = group_counts_[group] ? 0 : group_times_[group];
        auto is_candidate = [&](Task task) {
            return std::ranges::any_of(slots_, [&](const auto& slots) {
                return slots[task].stamp == stamp_ && slots[task].position >= 0;
            });
        };
        if (!group_counts_[group] && !std::ranges::all_of(shop_.groups[group], is_candidate))
            return false;
    }
    return time + reserved_ + needed <= takt_.cycle &&
           opening_.progress.cost + cost_ + candidate.early <= target_.cost;
}

bool Loads::is_complete_and_maximal(Duration time) const {
    if (missing_ || opening_.progress.cost + cost_ + late_cost_ > target_.cost)
        return false;
    for (Task task : loose_musts_)
        if (!loaded_[task])
            return false;
    bool maximal = true;
    if (shop_.restricted)
        for_each(open_.data(), words_for(int(candidates_.size()) - 1), [&](int position) {
            const Candidate& candidate = candidates_[position];
            if (maximal && candidate.harmless && !loaded_[candidate.task])
                maximal = !is_legal(candidate, time);
        });
    return maximal;
}

// Whether the task is not in the load although it waits for nothing.
inline bool Loads::is_spare(Task task, Side side) const {
    const Slot& slot = slots_[side][task];
    return slot.stamp == stamp_ && slot.position >= 0 && !loaded_[task] &&
           has(open_.data(), Task(slot.position));
}

inline bool Loads::is_dominated(Duration idle) const {
    for (int position : path_) {
        const Candidate& weak = candidates_[position];
        if (weak.task == opening_.forced)
            continue;
        for (Task strong : takt_.dominators[weak.side][weak.task]) {
            if (takt_.times[strong] > weak.time + idle)
                break;
            if (is_spare(strong, weak.side))
                return true;
        }
    }
    return false;
}

// A dominator of equal time that was passed over dominates whatever else is loaded.
inline bool Loads::has_equal_spare(int position) const {
    const Candidate& weak = candidates_[position];
    for (Task strong : takt_.dominators[weak.side][weak.task]) {
        if (takt_.times[strong] > weak.time)
            break;
        if (is_spare(strong, weak.side) && slots_[weak.side][strong].position < position)
            return weak.task != opening_.forced;
    }
    return false;
}

// Tries each candidate from `from` on as the load's next task, and then the load as it is. The
// finished load must take at least `least`, or a task that was passed over would still fit.
template <bool plain> bool Loads::descend(int from, Duration time, Duration least) {
    const std::size_t depth = path_.size();
    if (replaying_) {
        replaying_ = depth < cursor_->size();
    } else if (work >= limit_) {
        *cursor_ = path_;
        return false;
    }
    if (work >= tabulate_at_)
        tabulate_sums();

    const Duration cycle = takt_.cycle, room = cycle - time;
    const int size = int(candidates_.size()) - 1;
    const int next_must = candidates_[from].next_must;
    const int end = std::min(next_must + 1, size);
    if (from < size && candidates_[from].shortest_so_far > room) {
        const auto rest = std::span(candidates_).subspan(from, size - from);
        from += int(std::ranges::partition_point(
                        rest, [&](const Candidate& c) { return c.shortest_so_far > room; }) -
                    rest.begin());
    }
    work += branch_work;

    int branches = depth ? fan_ : every_branch;
    for (int position = from; position < end; ++position) {
        const Word bits = open_[position >> 6] >> (position & 63);
        if (!bits) {
            position |= 63;
            continue;
        }
        position += std::countr_zero(bits);
        if (position >= end)
            break;
        const Candidate& candidate = candidates_[position];
        work += step_work;
        if (candidate.time > room)
            continue;
        if constexpr (!plain) {
            // A task that could have been loaded on its other side is no choice any more.
            if (candidate.twin >= 0 && candidate.twin < position &&
                has(open_.data(), Task(candidate.twin)))
                continue;
            if (shop_.restricted && !is_legal(candidate, time))
                continue;
        }
        least = std::max(least, least_load_);
        if (time + candidate.time_from < least) {
            replaying_ = false;
            return true;
        }

        replaying_ = replaying_ && position <= (*cursor_)[depth];
        const bool done_before = replaying_ && position < (*cursor_)[depth];
        const Duration next = time + candidate.time;
        if (!done_before && can_reach(position + 1, least - next, cycle - next) &&
            !(use_dominance && has_equal_spare(position))) {
            load<plain>(position, 1);
            const bool finished = descend<plain>(position + 1, next, least);
            load<plain>(position, -1);
            if (!finished || --branches == 0)
                return finished;
        }
        if constexpr (plain) {
            least = std::max(least, cycle - candidate.time + 1);
        } else if (shop_.unruled[candidate.task]) {
            least = std::max(least, cycle - candidate.time + 1);
        } else if (const int group = shop_.group_of[candidate.task];
                   group >= 0 && group_counts_[group] && candidate.twin < position) {
            replaying_ = false;
            return true; // the rest of a group that is begun cannot be passed over
        }
    }
    replaying_ = false;

    if (next_must < size || time < least || time < least_load_)
        return true;
    if (depth == 0 && !shop_.positional)
        return true;
    if constexpr (!plain) {
        work += shop_.restricted ? size : 0;
        if (!is_complete_and_maximal(time))
            return true;
    }
    work += step_work * Work(depth);
    if (!use_dominance || !is_dominated(room))
        visitor_->visit({tasks_, time, cost_ + late_cost_});
    return true;
}

} // namespace taktline
