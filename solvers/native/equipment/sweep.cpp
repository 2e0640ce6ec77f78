#include "equipment/sweep.hpp"

namespace taktline::equipment {

namespace {

// Prices that refute a state by this much are likely to refute those near it as well.
constexpr Weight learning_margin = dearest_worth / 10;
constexpr Work most_learning_work = 30'000'000; // for one state

} // namespace

Sweep::Sweep(Branch& branch, Direction direction, Aim aim, int width, double learning,
             double reserve)
    : branch_(branch), line_(branch.pricing.line), relaxation_(branch.pricing.relaxation),
      pool_(branch.pricing.pool), side_(side_of(direction)), aim_(aim), learning_(learning),
      reserve_(aim == Aim::balance ? reserve : 0), loads_(line_, side_, branch.stations),
      level_(width), expanded_(line_.graph.size), to_go_(branch.stations),
      waiting_{{line_.all, 0, branch.prices().total(line_.all, to_go_), -1, 0}},
      type_(int(line_.types.size())) {
    open_level();
}

Work Sweep::run(Work budget) {
    auto spent = [&] { return work_ + loads_.work + level_.work + expanded_.work + pool_.work; };
    while (!finished() && spent() < budget) {
        const Work before = spent();
        if (phase_ == Phase::learning) {
            learn(budget - before);
            branch_.pricing.credit -= double(spent() - before);
            continue;
        }
        if (phase_ == Phase::sorting)
            sort_next();
        else if (!loads_.exhausted())
            take_load(loads_.work + budget - before);
        else if (type_ + 1 < int(line_.types.size()))
            next_type();
        else if (!waiting_.empty())
            next_state();
        else
            close_level();
        branch_.pricing.credit += learning_ * double(spent() - before);
    }
    const Work done = spent();
    work_ = loads_.work = level_.work = expanded_.work = pool_.work = 0;
    return done;
}

void Sweep::sort_next() {
    if (level_.empty())
        open_level();
    else
        waiting_.push_back(level_.pop());
}

void Sweep::open_level() {
    const auto held = aim_ == Aim::balance ? std::optional(reserve()) : std::nullopt;
    pool_.open_level(waiting_, branch_.duals(), {to_go_, opposite(side_), held});
    if (crowded_)
        branch_.note_crowd(branch_.stations - to_go_, waiting_);
    phase_ = Phase::expanding;
}

// Whether the state can still lead to anything, under the prices that are known by now.
bool Sweep::weigh_state() {
    best_slot_ = pool_.weigh(state_.left);
    const Weight spent = line_.worth(state_.cost);
    return spent + pool_.best_bound() <= branch_.ceiling() &&
           (aim_ == Aim::end || spent + pool_.score(best_slot_) < level_.limit());
}

void Sweep::next_state() {
    state_ = waiting_.back();
    waiting_.pop_back();
    work_ += 100;
    if (state_.estimate >= level_.limit()) {
        least_ = std::min(least_, state_.estimate);
        return;
    }
    if (!weigh_state())
        return;
    work_ += 2 * line_.graph.size;
    // A state that has done all these tasks for no more can be finished in the same way. It has
    // them all if it has the last ones.
    const Mask done = line_.all & ~state_.left;
    if (expanded_.covers(line_.ready(opposite(side_), done), state_.cost))
        return;
    expanded_.add(done, state_.cost);
    least_ = std::min(least_, state_.estimate);
    ready_ = line_.ready(side_, state_.left);
    history_.push_back({state_.left, state_.parent, state_.type});
    type_ = -1;
    if (branch_.pricing.credit > 0 && done) {
        const Weight enough = branch_.ceiling() - line_.worth(state_.cost) + learning_margin;
        relaxation_.start(state_.left, to_go_, reserve(), pool_.prices(best_slot_), enough);
        learning_left_ = most_learning_work;
        phase_ = Phase::learning;
    }
}

void Sweep::learn(Work budget) {
    const Work work = relaxation_.run(budget);
    work_ += work, learning_left_ -= work;
    if (!relaxation_.finished() && learning_left_ > 0)
        return;
    pool_.add(relaxation_.prices());
    phase_ = Phase::expanding;
    if (!weigh_state())
        type_ = int(line_.types.size());
}

// Under the prices of a slot, the least that the next load must have to give a state that is kept.
Weight Sweep::least_price(int slot) const {
    const Weight spent = worth_ - Weight(pool_.prices(slot).station);
    const Weight for_target = spent + pool_.bound(slot) - branch_.ceiling();
    if (aim_ == Aim::end && slot != PricePool::newest)
        return for_target;
    const Weight rest = aim_ == Aim::end ? pool_.total(slot) : pool_.score(slot);
    return std::max(for_target, spent + rest - level_.limit() + 1);
}

void Sweep::next_type() {
    const Cost cost = line_.types[++type_].cost;
    cost_ = state_.cost + cost;
    work_ += 30;
    if (cost_ > branch_.target())
        return;
    worth_ = line_.worth(cost_);
    auto least_reduced = [&](int slot) {
        return least_price(slot) + Weight(pool_.prices(slot).station);
    };
    slot_ = least_reduced(best_slot_) > least_reduced(PricePool::newest) ? best_slot_
                                                                         : PricePool::newest;
    if (least_reduced(slot_) <= line_.worth(cost))
        loads_.open(state_.left, ready_, type_, pool_.prices(slot_));
}

void Sweep::take_load(Work limit) {
    if (!loads_.next(least_price(slot_), limit))
        return;
    const Mask left = loads_.left();
    if (!left)
        return record_balance();
    work_ += 50;
    if (to_go_ == 1)
        return;
    const PricePool::Rest rest = pool_.without(state_.left ^ left);
    const Weight estimate = worth_ + (aim_ == Aim::end ? rest.newest_total : rest.best_score);
    if (worth_ + rest.best_bound <= branch_.ceiling() && estimate < level_.limit())
        level_.offer({left, cost_, estimate, std::int32_t(history_.size()) - 1, type_});
}

void Sweep::record_balance() {
    if (cost_ > branch_.target())
        return;
    std::vector<Expanded> path{{0, std::int32_t(history_.size()) - 1, type_}};
    while (path.back().parent >= 0)
        path.push_back(history_[path.back().parent]);
    std::ranges::reverse(path);
    Assignment& found = best_.emplace();
    found.cost = cost_;
    found.station_count = int(path.size()) - 1;
    found.stations.resize(line_.graph.size);
    found.equipment.resize(found.station_count);
    for (int used = 0; used < found.station_count; ++used) {
        std::vector<Task> tasks;
        for_each(path[used].left & ~path[used + 1].left, [&](Task task) { tasks.push_back(task); });
        found.record(used, side_, path[used + 1].type, tasks);
    }
    branch_.tighten(cost_ - 1);
}

void Sweep::close_level() {
    const Station filled = branch_.stations - to_go_;
    if (aim_ == Aim::end)
        branch_.raise_end(side_, filled, std::min(least_, dropped_));
    crowded_ = aim_ == Aim::bound && level_.limit() < dropped_;
    dropped_ = std::min(dropped_, level_.limit());
    if (aim_ == Aim::balance)
        level_.reopen();
    expanded_.clear();
    least_ = unlimited;
    --to_go_;
    phase_ = level_.empty() ? Phase::finished : Phase::sorting;
    if (finished() && aim_ == Aim::end)
        branch_.raise_end(side_, filled + 1, dropped_);
    // A score is no bound.
    if (finished() && (aim_ != Aim::balance || dropped_ == unlimited))
        branch_.raise(dropped_);
}

} // namespace taktline::equipment
