#include "teams/station_search.hpp"

#include <tuple>
#include <utility>

namespace taktline::teams {
namespace {

constexpr int batch_words = 1 << 15; // about the size of the states of one batch
constexpr int least_batch = 4;

} // namespace

StationSearch::StationSearch(const Team& team, Target target, Side side)
    : team_(team), target_(target), side_(side), failed_(team) {
    tighten(target);
}

void StationSearch::tighten(Target target) {
    target = team_.within_reach(target);
    assert(target.cycle_time <= target_.cycle_time && target.stations <= target_.stations &&
           target.moves <= target_.moves);
    // With fewer stations, other moves are counted in advance.
    if (target.stations < target_.stations && team_.constraints.counts_moves)
        failed_ = Remembered(team_);
    target_ = target;
    levels_.clear();
    found_.reset();
    estimate_.emplace(team_, target.cycle_time);
    depth_ = -1;
    Work work = 0;
    std::vector<float> rates(team_.members, 1);
    const std::vector<Word> state = team_.first_state();
    estimate_->relaxation.settle(state.data(), target_.stations, rates.data(), work);
    enter(state.data(), rates.data(), team_.first_moves(target.stations), work);
}

void StationSearch::enter(const Word* state, const float* rates, Cost moves, Work& work) {
    const Station filled = depth_ + 1;
    rates_.assign(rates, rates + team_.members);
    if (estimate_->improving(state, target_.stations - filled, rates_.data(), station_ascent,
                             work) > most_demand)
        return;
    if (++depth_ == int(levels_.size()))
        levels_.emplace_back(Loads(team_, target_));
    Level& level = levels_[depth_];
    level.state.assign(state, state + team_.state_words);
    level.rates = rates_;
    level.moves = moves;
    level.loads.open({state, rates_.data(), filled, moves}, *estimate_, side_, work);
    level.members.clear();
    for (Member member = team_.members - 1; member >= 0; --member)
        if (team_.is_free(state, member))
            level.members.push_back(member);
    level.children.clear();
    level.states.clear();
    level.next_child = 0;
    level.listing = level.first_batch = true;
    level.started = false;
}

void StationSearch::list(Level& level, Work& work, Work until) {
    const int batch = std::max(least_batch, batch_words / team_.state_words / team_.members);
    Loads& loads = level.loads;
    while (!level.members.empty() && (level.first_batch || int(level.children.size()) < batch)) {
        const Member member = level.members.back();
        if (!level.started) {
            loads.start(member, work);
            level.started = true;
            level.listed = 0;
        }
        const Loads::Status status = loads.next(most_demand, work, until);
        if (status == Loads::paused)
            return;
        if (status == Loads::found) {
            if (team_.is_complete(loads.state()))
                return finish(loads.state(), member);
            level.listed = std::min(level.listed + 1, batch + 1);
            if (level.first_batch || level.listed > batch) {
                level.children.push_back(
                    {loads.demand(), member, loads.moves(), level.states.size()});
                level.states.insert(level.states.end(), loads.state(),
                                    loads.state() + team_.state_words);
                work += 50;
            }
            if (!level.first_batch || level.listed < batch)
                continue;
            level.unfinished.push_back(member);
        }
        level.members.pop_back();
        level.started = false;
    }
    if (std::exchange(level.first_batch, false))
        level.members.swap(level.unfinished);
    std::ranges::sort(level.children, {}, [](const Child& child) {
        return std::tuple(child.moves.value, child.demand, child.state);
    });
    level.listing = false;
}

void StationSearch::finish(const Word* last, Member member) {
    std::vector<Step> steps;
    for (int depth = 0; depth <= depth_; ++depth) {
        const Level& level = levels_[depth];
        const bool is_last = depth == depth_;
        const Word* next = is_last ? last : levels_[depth + 1].state.data();
        steps.push_back({tasks_between(team_, level.state.data(), next),
                         is_last ? member : level.children[level.next_child - 1].member});
    }
    found_ = staffing_of(team_, std::move(steps), side_);
}

Work StationSearch::run(Work budget, std::size_t memory) {
    Work work = 0;
    const bool may_remember = bytes() < memory;
    while (work < budget && depth_ >= 0 && !found_) {
        Level& level = levels_[depth_];
        if (level.listing) {
            list(level, work, budget);
        } else if (level.next_child < level.children.size()) {
            const Child& child = level.children[level.next_child++];
            const Word* state = &level.states[child.state];
            if (!failed_.covers(state, child.moves, work))
                enter(state, level.rates.data(), child.moves, work);
        } else if (!level.members.empty()) {
            level.children.clear();
            level.states.clear();
            level.next_child = 0;
            level.listing = true;
        } else {
            if (may_remember)
                failed_.add(level.state.data(), level.moves, work);
            --depth_;
        }
    }
    return work;
}

std::size_t StationSearch::bytes() const {
    std::size_t total = failed_.bytes() + estimate_->relaxation.bytes();
    for (const Level& level : levels_)
        total += level.loads.bytes() + sizeof(Word) * level.states.capacity() +
                 sizeof(Child) * level.children.capacity();
    return total;
}

} // namespace taktline::teams
