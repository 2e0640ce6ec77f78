// The enumeration where only time and precedence count, and the candidates fit one word. It visits
// the same loads in the same order as `descend`, but has no state to undo and far fewer branches.
#include "search/loads.hpp"

namespace taktline {

namespace {

constexpr Word bit(int position) { return Word{1} << position; }

} // namespace

bool Loads::run_on_masks() {
    const int size = int(candidates_.size()) - 1;
    room_shift_ = std::max(0, int(std::bit_width(Word(size_.time.value / room_classes))));
    fitting_.fill(0);
    musts_ = compared_ = 0;
    // The spare entry waits for itself, so that a candidate without successors can name it.
    masks_[size] = {bit(size), 0, 0, {}};
    for (int position = size - 1; position >= 0; --position) {
        const Candidate& candidate = candidates_[position];
        masks_[position] = {0, 0, 0, {size, size}};
        for (int link = candidate.first_link; link < candidate.last_link; ++link) {
            masks_[links_[link]].awaited |= bit(position);
            masks_[position].successors[link != candidate.first_link] = links_[link];
        }
        fitting_[candidate.time.value >> room_shift_] |= bit(position);
        musts_ |= Word(candidate.must) << position;
    }
    for (int index = 1; index < room_classes; ++index)
        fitting_[index] |= fitting_[index - 1];
    return descend_on_masks(~Word{0}, open_[0], 0, 0, 0, 0);
}

void Loads::find_dominator_masks(int position) {
    compared_ |= bit(position);
    const Candidate& weak = candidates_[position];
    if (weak.task == opening_.forced)
        return;
    for (Task strong : feasibility_.dominators[weak.side][weak.task])
        if (const Slot& slot = slots_[weak.side][strong];
            slot.stamp == stamp_ && slot.position >= 0) {
            masks_[position].dominators |= bit(slot.position);
            if (slot.position < position && feasibility_.times[strong] == weak.time)
                masks_[position].equals |= bit(slot.position);
        }
}

inline void Loads::visit_on_masks(Word spare, Word loaded, Duration idle) {
    tasks_.clear();
    for (; loaded; loaded &= loaded - 1) {
        const int position = std::countr_zero(loaded);
        const Duration room = candidates_[position].time + idle;
        work += step_work;
        for (Word rivals =
                 masks_[position].dominators & spare & fitting_[room.value >> room_shift_];
             rivals; rivals &= rivals - 1)
            if (candidates_[std::countr_zero(rivals)].time <= room)
                return tasks_.clear();
        tasks_.push_back(candidates_[position].task);
    }
    visitor_->visit({tasks_, cost_ + late_cost_, size_.operators});
    tasks_.clear();
}

// The `spare` candidates wait for nothing and are not `loaded`. Those `ahead` may come next.
bool Loads::descend_on_masks(Word ahead, Word spare, Word loaded, Duration time, Duration least,
                             float paid) {
    Word resumed = ~Word{0};
    if (replaying_) {
        const std::size_t depth = std::popcount(loaded);
        if ((replaying_ = depth < cursor_->size()))
            resumed <<= (*cursor_)[depth];
    } else if (work >= limit_) {
        cursor_->clear();
        for_each(&loaded, 1, [&](int position) { cursor_->push_back(position); });
        return false;
    }
    if (work >= tabulate_at_)
        tabulate_sums();
    work += branch_work;

    const Duration room = size_.time - time;
    const Word musts = musts_ & ahead;
    int branches = loaded ? fan_ : every_branch;
    for (Word choices = spare & ahead & (musts ^ (musts - 1)) & fitting_[room.value >> room_shift_];
         choices; choices &= choices - 1) {
        const int position = std::countr_zero(choices);
        const Candidate& candidate = candidates_[position];
        work += step_work;
        if (candidate.time > room)
            continue;
        least = std::max(least, least_load_);
        if (time + candidate.time_from < least)
            return replaying_ = false, true;
        const Duration next = time + candidate.time;
        if ((resumed >> position & 1) && paid + candidate.fee <= most_fees_ &&
            can_reach(position + 1, least - next, room - candidate.time)) {
            if (!(compared_ >> position & 1))
                find_dominator_masks(position);
            if (!(masks_[position].equals & spare)) {
                replaying_ &= !(resumed << 1 >> position & 1);
                const Word with = loaded | bit(position);
                Word freed = 0;
                auto free = [&](int later) {
                    freed |= Word(!(masks_[later].awaited & ~with)) << later;
                };
                free(masks_[position].successors[0]);
                free(masks_[position].successors[1]);
                for (int link = candidate.first_link + 1; link < candidate.last_link - 1; ++link)
                    free(links_[link]);
                const bool finished =
                    descend_on_masks(~Word{1} << position, (spare ^ bit(position)) | freed, with,
                                     next, least, paid + candidate.fee);
                if (!finished || --branches == 0)
                    return finished;
            }
        }
        least = std::max(least, size_.time - candidate.time + 1);
    }
    replaying_ = false;
    if (!musts && loaded && time >= std::max(least, least_load_))
        visit_on_masks(spare, loaded, room);
    return true;
}

} // namespace taktline
