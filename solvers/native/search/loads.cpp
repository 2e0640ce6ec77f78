#include "search/loads.hpp"

namespace taktline {

namespace {

constexpr Work margin_work = 25;

} // namespace

bool Loads::run(Cursor& cursor, Work budget, LoadVisitor& visitor, int fan) {
    cursor_ = &cursor;
    visitor_ = &visitor;
    fan_ = fan;
    limit_ = work + budget;
    replaying_ = true;
    const bool plain =
        !constraints_.restricted && !constraints_.u_shaped && constraints_.pruning.maximal_loads;
    if (plain && !constraints_.positional && candidates_.size() <= word_bits)
        return run_on_masks();
    return plain ? descend<true>(0, 0, 0, 0) : descend<false>(0, 0, 0, 0);
}

// Loads the candidate for direction 1, and unloads it for -1.
template <bool plain> inline void Loads::load(int position, int direction) {
    const Candidate& candidate = candidates_[position];
    assert(loaded_[candidate.task].is_set != (direction > 0) && candidate.waiting == 0);
    loaded_[candidate.task].is_set = direction > 0;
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
        if (candidate.unruled)
            return;
        cost_ += direction * candidate.early;
        late_cost_ -= direction * candidate.late;
        long_count_ += direction * (constraints_.needed_by(candidate.task) >= size_.operators);
        direction > 0 ? usage_.add(candidate.task) : usage_.remove(candidate.task);
        if (const int group = constraints_.group_of[candidate.task]; group >= 0) {
            // The first task of a group reserves the room for the rest.
            const bool first = (group_counts_[group] += direction) == (direction > 0);
            reserved_ += direction * ((first ? group_times_[group] : Duration()) - candidate.time);
            missing_ += direction * ((first ? int(constraints_.groups[group].size()) : 0) - 1);
        }
    }
}

inline bool Loads::is_legal(const Candidate& candidate, Duration time) const {
    if (candidate.unruled)
        return time + reserved_ + candidate.time <= size_.time &&
               opening_.progress.cost + cost_ <= target_.cost;
    if (!usage_.accepts(candidate.task, size_))
        return false;
    Duration needed = candidate.time;
    if (const int group = constraints_.group_of[candidate.task]; group >= 0) {
        needed = group_counts_[group] ? Duration() : group_times_[group];
        auto is_candidate = [&](Task task) {
            return std::ranges::any_of(slots_, [&](const auto& slots) {
                return slots[task].stamp == stamp_ && slots[task].position >= 0;
            });
        };
        if (!group_counts_[group] && !std::ranges::all_of(constraints_.groups[group], is_candidate))
            return false;
    }
    return time + reserved_ + needed <= size_.time &&
           opening_.progress.cost + cost_ + candidate.early <= target_.cost;
}

bool Loads::is_complete_and_maximal(Duration time) const {
    if (missing_ || opening_.progress.cost + cost_ + late_cost_ > target_.cost)
        return false;
    for (Task task : loose_musts_)
        if (!loaded_[task].is_set)
            return false;
    bool maximal = true;
    if (constraints_.restricted)
        for_each(open_.data(), words_for(int(candidates_.size()) - 1), [&](int position) {
            const Candidate& candidate = candidates_[position];
            if (maximal && !candidate.unruled && candidate.harmless &&
                !loaded_[candidate.task].is_set)
                maximal = !is_legal(candidate, time);
        });
    return maximal;
}

// A load that fewer operators could do is met with those.
bool Loads::needs_all_operators(Duration time) const {
    const StationSize smaller = feasibility_.size(size_.operators - 1);
    return (long_count_ || last_long_ == INT32_MAX) &&
           (time > smaller.time || !usage_.accepts(no_task, smaller));
}

// Whether the task is not in the load although it waits for nothing.
inline bool Loads::is_spare(const Dominator& strong) const {
    return has(open_.data(), Task(strong.position)) && !loaded_[strong.task].is_set;
}

inline std::span<const Loads::Dominator> Loads::dominators_of(int position) {
    Candidate& weak = candidates_[position];
    if (weak.first_dominator < 0) {
        weak.first_dominator = int(dominators_.size());
        if (weak.task != opening_.forced)
            for (Task strong : feasibility_.dominators[weak.side][weak.task])
                if (const Slot& slot = slots_[weak.side][strong];
                    slot.stamp == stamp_ && slot.position >= 0)
                    dominators_.push_back({feasibility_.times[strong], slot.position, strong});
        weak.last_dominator = int(dominators_.size());
    }
    return {dominators_.data() + weak.first_dominator, dominators_.data() + weak.last_dominator};
}

template <bool plain> inline bool Loads::is_dominated(Duration idle) {
    for (int position : path_) {
        const Candidate& weak = candidates_[position];
        for (const Dominator& strong : dominators_of(position)) {
            if (strong.time > weak.time + idle)
                break;
            if (is_spare(strong) && (plain || candidates_[strong.position].unruled ||
                                     usage_.accepts(strong.task, size_, weak.task)))
                return true;
        }
    }
    return false;
}

// A dominator of equal time that was passed over dominates whatever else is loaded.
template <bool plain> inline bool Loads::has_equal_spare(int position) {
    const Duration time = candidates_[position].time;
    for (const Dominator& strong : dominators_of(position)) {
        if (strong.time > time)
            break;
        if (strong.position < position && is_spare(strong) &&
            (plain || candidates_[strong.position].unruled))
            return true;
    }
    return false;
}

// Skips the candidates up to which none is short enough.
inline int Loads::first_fitting(int from, Duration room) const {
    const int size = int(candidates_.size()) - 1;
    if (from >= size || candidates_[from].shortest_so_far <= room)
        return from;
    const auto rest = std::span(candidates_).subspan(from, size - from);
    auto too_long = [&](const Candidate& candidate) { return candidate.shortest_so_far > room; };
    return from + int(std::ranges::partition_point(rest, too_long) - rest.begin());
}

// The first candidate from `from` on that waits for nothing, or a position of `end` or more.
inline int Loads::next_open(int from, int end) const {
    for (; from < end; from = (from | 63) + 1)
        if (const Word bits = open_[from >> 6] >> (from & 63))
            return from + std::countr_zero(bits);
    return end;
}

template <bool plain> inline bool Loads::may_load(int position, Duration time) const {
    const Candidate& candidate = candidates_[position];
    if (time + candidate.time > size_.time)
        return false;
    if constexpr (plain)
        return true;
    if (position > last_long_ && !long_count_)
        return false;
    // A task that could have been loaded on its other side is no choice any more.
    if (candidate.twin >= 0 && candidate.twin < position && has(open_.data(), Task(candidate.twin)))
        return false;
    return !constraints_.restricted || is_legal(candidate, time);
}

// On the way back to where an enumeration was paused: whether this branch lies before that place.
inline bool Loads::was_visited(int position) {
    const std::size_t depth = path_.size();
    replaying_ = replaying_ && position <= (*cursor_)[depth];
    return replaying_ && position < (*cursor_)[depth];
}

// Leaves a candidate out of the loads that follow, which must then be too full to take it. False
// if none can follow: the rest of a `together` group that is begun cannot be left out.
template <bool plain>
inline bool Loads::pass_over(const Candidate& candidate, Duration& least) const {
    if (plain || (candidate.unruled && constraints_.pruning.maximal_loads)) {
        least = std::max(least, size_.time - candidate.time + 1);
        return true;
    }
    const int group = constraints_.group_of[candidate.task];
    return group < 0 || !group_counts_[group] || candidate.twin >= &candidate - candidates_.data();
}

// Hands the load to the visitor, unless it is illegal or another load makes it needless.
template <bool plain> inline void Loads::visit_if_needed(Duration time) {
    if (path_.empty() && (!constraints_.positional || constraints_.parallel.most))
        return;
    if constexpr (!plain) {
        work += constraints_.restricted ? Work(candidates_.size()) - 1 : 0;
        if ((size_.operators > 1 && !needs_all_operators(time)) || !is_complete_and_maximal(time))
            return;
        assert(usage_.accepts(no_task, size_) && reserved_ == 0);
    }
    assert(time <= size_.time);
    work += step_work * Work(path_.size());
    if (!is_dominated<plain>(size_.time - time))
        visitor_->visit({tasks_, cost_ + late_cost_, size_.operators});
}

// Tries each candidate from `from` on as the load's next task, and then the load as it is. The
// finished load must take at least `least`, or a task that was passed over would still fit.
// False if the enumeration was paused.
template <bool plain> bool Loads::descend(int from, Duration time, Duration least, float paid) {
    if (replaying_) {
        replaying_ = path_.size() < cursor_->size();
    } else if (work >= limit_) {
        *cursor_ = path_;
        return false;
    }
    if (work >= tabulate_at_)
        tabulate_sums();
    work += branch_work;

    const Duration cycle = size_.time;
    const int size = int(candidates_.size()) - 1;
    const int next_must = candidates_[from].next_must;
    const int end = std::min(next_must + 1, size);
    int branches = path_.empty() ? every_branch : fan_;
    for (int position = first_fitting(from, cycle - time);
         (position = next_open(position, end)) < end; ++position) {
        const Candidate& candidate = candidates_[position];
        work += step_work;
        if (!may_load<plain>(position, time))
            continue;
        least = std::max(least, least_load_);
        if (time + candidate.time_from < least)
            return replaying_ = false, true;

        const Duration next = time + candidate.time;
        const Duration room = plain || !constraints_.varies()
                                  ? cycle - next
                                  : usage_.room_after(candidate.task, size_);
        work += plain || !constraints_.varies() ? 0 : margin_work;
        if (!was_visited(position) && paid + candidate.fee <= most_fees_ &&
            can_reach(position + 1, least - next, room) && !has_equal_spare<plain>(position)) {
            load<plain>(position, 1);
            const bool finished = descend<plain>(position + 1, next, least, paid + candidate.fee);
            load<plain>(position, -1);
            if (!finished || --branches == 0)
                return finished;
        }
        if (!pass_over<plain>(candidate, least))
            return replaying_ = false, true;
    }
    replaying_ = false;
    if (next_must == size && time >= std::max(least, least_load_))
        visit_if_needed<plain>(time);
    return true;
}

} // namespace taktline
