#include "search/beam.hpp"

#include <cmath>
#include <limits>

namespace taktline {

namespace {

constexpr double lowest = -std::numeric_limits<double>::infinity();
constexpr double empty_position_weight = 0.02; // a position may be missed before the next pin
constexpr double most_widening = 16;
constexpr Work first_load_work = 1'000'000; // the most spent on a state that has shown no load

// A first retreat goes back so many levels and widens so much. A second doubles the one and squares
// the other. Beyond the dead end, the beam narrows again with each level.
constexpr int retreat_levels = 4;
constexpr double retreat_widening = 3;
constexpr int most_tries = 2;
constexpr double narrowing = 0.7;
constexpr int kept_levels = 16; // to retreat to

constexpr auto better = [](const auto& one, const auto& other) {
    return one.rank != other.rank ? one.rank > other.rank : one.key < other.key;
};

} // namespace

Beam::Beam(Feasibility& feasibility, Target target, BeamSettings settings,
           std::vector<double> weights, const std::vector<double>& priorities, CostBound cost_bound)
    : feasibility_(feasibility), target_(target), settings_(settings),
      side_(side_of(settings.direction, feasibility.constraints)), weights_(std::move(weights)),
      words_(feasibility.graph.words), loads_(feasibility, priorities),
      bounds_(feasibility, std::move(cost_bound)), sets_(3 * words_), scratch_(words_),
      cutoff_(lowest) {
    weights_.resize(feasibility.graph.size);
    State root{initial_progress(feasibility), 0, 0, feasibility.graph.size, 0};
    for (int task = 0; task < feasibility.graph.size; ++task) {
        root.time_left += feasibility.times[task];
        add(sets_.data(), Task(task));
    }
    for (Side side : {front, back})
        find_ready(feasibility.graph, sets_.data(), side, &sets_[(1 + side) * words_]);
    if (feasibility.bound <= feasibility.stations)
        states_.push_back(root);
    if (settings.ready_bonus == 0 && feasibility.constraints.equipment.empty()) {
        time_per_weight_ = double(cannot);
        for (int task = 0; task < feasibility.graph.size; ++task)
            if (weights_[task] > 0)
                time_per_weight_ =
                    std::min(time_per_weight_, double(feasibility.times[task]) / weights_[task]);
        for (int task = 0; task < feasibility.graph.size && time_per_weight_ > 0; ++task)
            loads_.fees[task] = float(
                std::max(0.0, double(feasibility.times[task]) / time_per_weight_ - weights_[task]));
    }
    work_ = Work{100} * feasibility.graph.size;
    set_width();
}

// The last stations have the fewest tasks to choose from.
void Beam::set_width() {
    least_used_ = INT32_MAX;
    for (const State& state : states_)
        least_used_ = std::min(least_used_, state.progress.used);
    const Station left = target_.stations - least_used_;
    const double nearness = settings_.taper / std::max(left, 1);
    const double tapered = std::min(1 + nearness * nearness, most_widening);
    width_ = std::size_t(settings_.width * widening_ * tapered);
}

Work Beam::run(Work budget) {
    auto spent = [&] { return work_ + loads_.work + bounds_.work; };
    while (!finished() && spent() < budget) {
        expand();
        if (children_.size() >= 2 * width_ + 16)
            select(width_);
        if (++current_ == int(states_.size()))
            advance();
    }
    const Work done = spent();
    work_ = loads_.work = bounds_.work = 0;
    return done;
}

void Beam::expand() {
    const State& state = states_[current_];
    const Constraints& constraints = feasibility_.constraints;
    const Word* left = sets(sets_, current_);
    opening_ = {left, {left + words_, left + 2 * words_}, state.progress, side_};
    if (settings_.bounded) {
        if (!bounds_.admits(opening_, target_))
            return;
    } else {
        const Station later = target_.stations - state.progress.used - 1;
        if (later < 0)
            return;
        opening_.least_load = state.time_left - feasibility_.capacity(later);
    }
    base_rank_ = 0;
    for (Side side : {front, back})
        if (settings_.ready_bonus != 0 && (side == opening_.side || constraints.u_shaped))
            base_rank_ += settings_.ready_bonus * count(opening_.ready[side], words_);
    std::copy_n(left, words_, scratch_.begin());
    first_child_ = children_.size();
    // Parallel operators take a state several levels ahead. It waits there for the others.
    if (state.progress.used > least_used_)
        return children_.push_back({state.score + base_rank_, state.score, state.key, 0,
                                    state.progress, current_, 0, 0, waiting});
    opening_.type = 0;
    if (const auto empty = loads_.empty_position(opening_))
        visit(*empty);
    for (opening_.type = 0; opening_.type < constraints.type_count(); ++opening_.type) {
        if (!loads_.open(opening_, target_))
            continue;
        cursor_.clear();
        // Once the next beam is full, a state that shows no load is no loss.
        found_load_ = cutoff_ > lowest;
        require_rank(cutoff_);
        const bool done = loads_.run(cursor_, settings_.load_work, *this, settings_.fan);
        if (found_load_ || (done && settings_.fan == Loads::every_branch))
            continue;
        // Look harder rather than let a narrow beam die out.
        if (done)
            cursor_.clear();
        const Work end = loads_.work + first_load_work / Work(states_.size());
        while (!found_load_ && loads_.work < end && !loads_.run(cursor_, 1000, *this)) {
        }
    }
}

// Spares the enumeration the loads that cannot rank higher. A load weighs its time at the best rate
// of any task, less a fee for each task that has a worse rate.
void Beam::require_rank(double rank) {
    const State& state = states_[current_];
    const int operators = feasibility_.constraints.operators_of(opening_.type);
    const Duration time = feasibility_.capacity(operators);
    rank += feasibility_.constraints.parallel.most ? operators : 0;
    if (time_per_weight_ == 0 || rank <= state.score || state.time_left <= time)
        return;
    loads_.require_load(Duration(
        std::int64_t(std::min((rank - state.score) * time_per_weight_, double(time + 1)))));
    loads_.limit_fees(float(double(time) / time_per_weight_ - (rank - state.score)));
}

int Beam::newly_ready(const Load& load) {
    const Graph& graph = feasibility_.graph;
    Word* left = scratch_.data();
    int change = 0;
    for (Side side : {front, back}) {
        if (side != opening_.side && !feasibility_.constraints.u_shaped)
            continue;
        for (Task task : load.tasks) {
            remove(left, task);
            --change;
            for (Task later : graph.after(side, task))
                change += has(left, later) &&
                          std::ranges::none_of(graph.before[side][later],
                                               [&](Task earlier) { return has(left, earlier); });
        }
        for (Task task : load.tasks)
            add(left, task);
    }
    return change;
}

void Beam::visit(const Load& load) {
    const State& state = states_[current_];
    if (state.progress.cost + load.cost > target_.cost ||
        (settings_.bounded && !bounds_.passes(load)))
        return;
    const Constraints& constraints = feasibility_.constraints;
    const Progress next = state.progress.after(load);
    if (int(load.tasks.size()) == state.tasks_left)
        return target_.is_met_by(next) ? finish(load) : void();
    found_load_ = true;

    Child child{0,
                state.score - settings_.cost_weight * double(load.cost),
                state.key,
                0,
                next,
                current_,
                int(child_tasks_.size()),
                int(load.tasks.size()),
                opening_.type};
    if (constraints.parallel.most) {
        child.score -= load.operators ? load.operators : empty_position_weight;
        if (target_.extra != Target::any)
            child.score -= settings_.cost_weight * (next.extra - state.progress.extra);
        if (constraints.positional)
            child.key ^=
                key_of(~std::uint64_t(next.positions)) ^ key_of(~std::uint64_t(next.positions - 1));
    }
    for (Task task : load.tasks)
        child.score += weights_[task];
    child.rank = child.score + base_rank_;
    if (constraints.counts_moves) {
        for (Task task : load.tasks)
            remove(scratch_.data(), task);
        child.rank -=
            settings_.cost_weight * double(bounds_.forced_moves(scratch_.data(), side_, next));
        for (Task task : load.tasks)
            add(scratch_.data(), task);
    }
    if (settings_.ready_bonus != 0) {
        child.rank += settings_.ready_bonus * newly_ready(load);
        loads_.work += 8 * child.task_count;
    }

    const bool full = children_.size() - first_child_ == std::size_t(settings_.children);
    if (child.rank <= cutoff_ || (full && child.rank <= children_[first_child_].rank))
        return;
    if (full) {
        std::pop_heap(children_.begin() + first_child_, children_.end(), better);
        children_.pop_back();
    }
    for (Task task : load.tasks) {
        child.key ^= key_of(task);
        child.time += feasibility_.times[task];
        child_tasks_.push_back(task);
    }
    children_.push_back(child);
    std::push_heap(children_.begin() + first_child_, children_.end(), better);
    if (children_.size() - first_child_ == std::size_t(settings_.children))
        require_rank(children_[first_child_].rank);
    work_ += 80;
}

void Beam::finish(const Load& load) {
    const Progress end = states_[current_].progress.after(load);
    Station position = end.positions - 1;
    Assignment& assignment = best_.emplace(feasibility_, side_, end);
    assignment.record(position, side_, opening_.type, load.tasks);
    int state = current_;
    for (auto level = trail_.rbegin(); level != trail_.rend(); ++level) {
        const Level::Step& step = level->steps[state];
        if (step.type != waiting)
            assignment.record(--position, side_, step.type,
                              std::span(level->tasks).subspan(step.first_task, step.task_count));
        state = step.parent;
    }
    assert(position == 0);
    found_load_ = true;
    // Go on only for a lower cost; without costs, that ends the search.
    target_.cost = end.cost - 1;
    loads_.pause();
}

// Keeps the best `keep` children, no two with the same tasks.
void Beam::select(std::size_t keep) {
    std::ranges::sort(children_, better);
    work_ += 60 * Work(children_.size());
    seen_.assign(std::bit_ceil(2 * std::min(keep, children_.size()) + 2), 0);
    kept_tasks_.clear();
    std::size_t kept = 0;
    for (Child& child : children_) {
        std::size_t slot = child.key >> 1 & (seen_.size() - 1);
        while (seen_[slot] && seen_[slot] != (child.key | 1))
            slot = (slot + 1) & (seen_.size() - 1);
        if (seen_[slot] || child.progress.cost > target_.cost)
            continue;
        seen_[slot] = child.key | 1;
        const auto tasks = child_tasks_.begin() + child.first_task;
        child.first_task = int(kept_tasks_.size());
        kept_tasks_.insert(kept_tasks_.end(), tasks, tasks + child.task_count);
        children_[kept++] = child;
        if (kept == keep) {
            cutoff_ = child.rank;
            was_full_ = true;
            break;
        }
    }
    children_.resize(kept);
    child_tasks_.swap(kept_tasks_);
}

void Beam::advance() {
    const Graph& graph = feasibility_.graph;
    select(width_);
    Level& level = trail_.emplace_back();
    level.tasks = child_tasks_;
    level.steps.reserve(children_.size());
    std::vector<State> next;
    next.reserve(children_.size());
    next_sets_.resize(children_.size() * 3 * words_);
    for (const Child& child : children_) {
        Word* left = sets(next_sets_, int(next.size()));
        std::copy_n(sets(sets_, child.parent), 3 * words_, left);
        const auto tasks = std::span(level.tasks).subspan(child.first_task, child.task_count);
        for (Task task : tasks)
            for (int set = 0; set < 3; ++set)
                remove(left + set * words_, task);
        auto is_left = [&](Task task) { return has(left, task); };
        for (Side side : {front, back})
            for (Task task : tasks)
                for (Task later : graph.after(side, task))
                    if (is_left(later) && std::ranges::none_of(graph.before[side][later], is_left))
                        add(left + (1 + side) * words_, later);

        State state = states_[child.parent];
        state.progress = child.progress;
        state.score = child.score;
        state.time_left -= child.time;
        state.tasks_left -= child.task_count;
        assert(state.time_left >= 0 && state.tasks_left == count(left, words_));
        state.key = child.key;
        next.push_back(state);
        level.steps.push_back({child.parent, child.first_task, child.task_count, child.type});
        work_ += 40 + 2 * words_ + 20 * child.task_count;
    }
    states_.swap(next);
    sets_.swap(next_sets_);
    if (settings_.retreats > 0) {
        level.parents = std::move(next);
        level.parent_sets = std::move(next_sets_);
    }
    if (std::ssize(trail_) > kept_levels) {
        Level& old = trail_.end()[-1 - kept_levels];
        old.parents = std::vector<State>();
        old.parent_sets = std::vector<Word>();
    }
    if (states_.empty())
        retreat();
    else if (std::ssize(trail_) > dead_end_)
        widening_ = std::max(1.0, widening_ * narrowing);
    children_.clear();
    child_tasks_.clear();
    cutoff_ = lowest;
    current_ = 0;
    set_width();
}

// Most of a line is easy to fill, so widening around a dead end costs far less than a wider beam.
void Beam::retreat() {
    const int depth = int(trail_.size());
    tries_ = depth > dead_end_ + 1 ? 1 : tries_ + 1;
    dead_end_ = std::max(dead_end_, depth);
    if (best_ || !was_full_ || tries_ > most_tries || settings_.retreats <= 0)
        return;
    --settings_.retreats;
    widening_ = std::pow(retreat_widening, tries_);
    int level = std::max(0, depth - retreat_levels * tries_);
    while (trail_[level].parents.empty())
        ++level;
    states_ = std::move(trail_[level].parents);
    sets_ = std::move(trail_[level].parent_sets);
    trail_.resize(level);
}

} // namespace taktline
