#include "teams/loads.hpp"

#include <cmath>
#include <limits>

namespace taktline::teams {
namespace {

constexpr float impossible = -std::numeric_limits<float>::infinity();
constexpr int most_columns = 256, least_columns = 32, most_cells = 1 << 15;
constexpr double rounding_per_task = 2e-7; // of a sum in single precision

} // namespace

bool Loads::is_due(Task task) const {
    return station_ + 1 >= target_.stations || team_->last_station[task] <= station_;
}

bool Loads::is_ready(Task task) const {
    for (Task before : team_->graph.before[side_][task])
        if (has(state_.data(), before))
            return false;
    return true;
}

void Loads::open(const Partial& partial, const Estimate& estimate, Side side, Work& work) {
    const Team& team = *team_;
    assert(side == front || !team.constraints.positional);
    keep_first(0);
    parent_.assign(partial.state, partial.state + team.state_words);
    state_ = parent_;
    rates_.assign(partial.rates, partial.rates + team.members);
    station_ = partial.stations;
    side_ = side;
    total_worth_ = estimate.worth;
    prices_ = estimate.prices;
    conflicts_ = estimate.conflicts.found();
    resolved_.resize(team.graph.size);
    surcharge_.assign(team.members, 0);
    advantage_.assign(team.members, 0);
    sole_tasks_.assign(team.members, 0);
    ready_.clear();
    total_price_ = due_tasks_ = 0;
    most_moves_ = partial.moves;
    for_each(partial.state, team.graph.words, [&](Task task) {
        const Member member = prices_.cheapest[task];
        const float lowest = prices_.lowest[task], second = prices_.second[task];
        assert(std::isfinite(lowest));
        total_price_ += lowest;
        due_tasks_ += is_due(task);
        if (std::isfinite(second))
            surcharge_[member] += double(second) - lowest;
        else {
            surcharge_[member] -= lowest;
            sole_tasks_[member] += !is_due(task);
        }
        if (is_ready(task)) {
            ready_.push_back(task);
            advantage_[member] += std::min(second, 2 * lowest + 1) / rates_[member];
        }
        if (team.constraints.counts_moves)
            most_moves_ += Cost(std::ranges::count(team.constraints.current[task], station_));
        work += 8;
    });
}

// False if a task that this member must take here does not fit.
bool Loads::list_candidates(Member member, Work& work) {
    const Graph& graph = team_->graph;
    const Constraints& constraints = team_->constraints;
    const Duration* times = team_->times[member].data();
    const bool is_last = !team_->is_free(state_.data(), member);
    price_ = total_price_ + (is_last ? surcharge_[member] : 0);
    int forced = due_tasks_ + (is_last ? sole_tasks_[member] : 0);
    candidates_.clear();
    listed_ = parent_;
    pending_.clear();
    for (Task task : ready_)
        pending_.emplace_back(task, -1);
    while (!pending_.empty()) {
        const auto [task, parent] = pending_.back();
        pending_.pop_back();
        work += 8;
        Duration head = times[task] + (parent < 0 ? Duration() : candidates_[parent].head);
        if (head > target_.cycle_time || !constraints.is_allowed(task, station_))
            continue;
        if (parent >= 0 && graph.before[side_][task].size() > 1) {
            head = times[task];
            for_each_in(
                graph.words, [&](int w) { return graph.all_before[side_][task][w] & parent_[w]; },
                [&](Task before) { head += times[before], ++work; });
            if (head > target_.cycle_time)
                continue;
        }
        const float price = is_last && prices_.cheapest[task] == member ? prices_.second[task]
                                                                        : prices_.lowest[task];
        const int position = int(candidates_.size());
        Candidate& candidate = candidates_.emplace_back();
        candidate.task = task;
        candidate.parent = parent;
        candidate.end = position + 1;
        candidate.time = times[task];
        candidate.head = head;
        candidate.price = std::isfinite(price) ? price : 0;
        candidate.forced = !std::isfinite(price) || is_due(task);
        forced -= candidate.forced;
        if (constraints.counts_moves)
            for (Station today : constraints.current[task]) {
                candidate.stays += today == station_;
                candidate.leaves += today > station_ && today < target_.stations;
            }
        remove(listed_.data(), task);
        for (Task later : graph.after(side_, task))
            if (has(listed_.data(), later) &&
                std::ranges::none_of(graph.before[side_][later],
                                     [&](Task before) { return has(listed_.data(), before); }))
                pending_.emplace_back(later, position);
        work += 15 + 4 * Work(graph.after(side_, task).size());
    }
    return forced == 0;
}

// The conflicts among the other members remain, unless the load has one of their outer tasks.
void Loads::add_conflicts(Member member, Work& work) {
    for (const Candidate& candidate : candidates_)
        resolved_[candidate.task] = 0;
    for (const auto& conflict : conflicts_) {
        if (conflict.members[0] == member || conflict.members[1] == member)
            continue;
        price_ += conflict.gain;
        for (Task task : conflict.outer[side_])
            if (task != no_task)
                resolved_[task] += conflict.gain;
    }
    for (Candidate& candidate : candidates_)
        candidate.price += resolved_[candidate.task];
    work += 3 * Work(conflicts_.size() + candidates_.size());
}

// Times and room are rounded down to whole columns, so whatever fits the room fits the table.
TAKTLINE_HOT void Loads::tabulate(Work& work) {
    const int size = int(candidates_.size());
    const int allowed = std::clamp(most_cells / (size + 1), least_columns, most_columns);
    shift_ = std::bit_width(std::uint64_t(target_.cycle_time.value / allowed));
    const int columns = columns_ = int(target_.cycle_time.value >> shift_) + 1;
    if (gains_.size() < std::size_t(size + 1) * columns)
        gains_.resize(std::size_t(size + 1) * columns);
    std::fill_n(&gains_[std::size_t(size) * columns], columns, 0.0f);
    Duration time_from = 0;
    int stays_from = 0;
    for (int position = size - 1; position >= 0; --position) {
        Candidate& candidate = candidates_[position];
        candidate.time_from = time_from += candidate.time;
        candidate.stays_from = stays_from += candidate.stays;
        if (candidate.parent >= 0) {
            Candidate& parent = candidates_[candidate.parent];
            parent.end = std::max(parent.end, candidate.end);
            parent.forced |= candidate.forced;
        }
        float* __restrict row = &gains_[std::size_t(position) * columns];
        const float* __restrict taking = row + columns;
        const float* __restrict skipping = &gains_[std::size_t(candidate.end) * columns];
        const int width = int(candidate.time.value >> shift_);
        const float price = candidate.price, penalty = candidate.forced ? impossible : 0;
        for (int room = 0; room < width; ++room)
            row[room] = skipping[room] + penalty;
        for (int room = width; room < columns; ++room)
            row[room] = std::max(skipping[room] + penalty, taking[room - width] + price);
    }
    work += size * (20 + columns / 8);
}

void Loads::start(Member member, Work& work) {
    keep_first(0);
    branches_.clear();
    state_ = parent_;
    team_->take(state_.data(), member);
    worth_ = total_worth_ - rates_[member];
    work += 50;
    if (!list_candidates(member, work))
        return;
    add_conflicts(member, work);
    tabulate(work);
    branches_.push_back({0, 0, false, target_.cycle_time, cannot, 0, most_moves_});
}

void Loads::keep_first(int count) {
    for (; int(load_.size()) > count; load_.pop_back()) {
        add(state_.data(), load_.back());
        if (team_->constraints.restricted)
            usage_.remove(load_.back());
    }
}

// Whether some task could come forward to this station without breaking a rule or moving.
bool Loads::could_take_more(Duration room, Work& work) const {
    work += 3 * Work(candidates_.size());
    return std::ranges::any_of(candidates_, [&](const Candidate& candidate) {
        return candidate.time <= room && !candidate.leaves && has(state_.data(), candidate.task) &&
               is_ready(candidate.task) && usage_.accepts(candidate.task);
    });
}

Loads::Status Loads::next(double most, Work& work, Work until) {
    const bool restricted = team_->constraints.restricted, maximal = team_->rules.maximal_loads;
    const int size = int(candidates_.size());
    const double need =
        price_ - most * worth_ - rounding_per_task * (size + 8) * (price_ + total_worth_);
    while (!branches_.empty()) {
        if (work >= until)
            return paused;
        Branch at = branches_.back();
        branches_.pop_back();
        keep_first(at.taken);
        for (;;) {
            work += restricted ? 20 : 11;
            if (at.takes) {
                const Candidate& taken = candidates_[at.position++];
                at.takes = false;
                at.room -= taken.time;
                at.value += taken.price;
                at.moves += Cost(taken.leaves - taken.stays);
                ++at.taken;
                load_.push_back(taken.task);
                remove(state_.data(), taken.task);
                if (restricted)
                    usage_.add(taken.task);
            }
            if (at.value + gain(at.position, at.room) < need)
                break;
            if (at.position == size) {
                if (at.room >= at.shortest_skipped || at.moves > target_.moves ||
                    (load_.empty() && team_->rules.no_empty_station) ||
                    (restricted && maximal && could_take_more(at.room, work)))
                    break;
                demand_ = worth_ > 0 ? std::max(0.0, price_ - at.value) / worth_ : 0;
                moves_ = at.moves;
                return found;
            }
            const Candidate& candidate = candidates_[at.position];
            if (at.room - candidate.time_from >= at.shortest_skipped ||
                at.moves - Cost(candidate.stays_from) > target_.moves)
                break;
            if (candidate.time > at.room || !is_ready(candidate.task) ||
                (restricted && !usage_.accepts(candidate.task))) {
                if (candidate.forced)
                    break;
                at.position = candidate.end;
                continue;
            }
            Branch other = at;
            at.takes = true;
            if (candidate.forced)
                continue;
            other.position = candidate.end;
            if (maximal && !restricted)
                other.shortest_skipped = std::min(other.shortest_skipped, candidate.time);
            const float taking = candidate.price + gain(at.position + 1, at.room - candidate.time);
            const float skipping = gain(candidate.end, at.room);
            const int saved = candidate.stays - candidate.leaves;
            if (saved ? saved < 0 : skipping > taking)
                std::swap(at, other);
            if (saved || at.value + std::min(taking, skipping) >= need)
                branches_.push_back(other);
        }
    }
    return finished;
}

std::size_t Loads::bytes() const {
    return sizeof(Loads) + 4 * gains_.capacity() + sizeof(Candidate) * candidates_.capacity() +
           sizeof(Branch) * branches_.capacity() + 20 * prices_.lowest.size() + 24 * rates_.size();
}

std::int64_t first_loads(const Team& team, Target target, Side side, Work budget) {
    target = team.within_reach(target);
    Work work = 0;
    Estimate estimate(team, target.cycle_time);
    std::vector<float> rates;
    if (estimate.of_line(target.stations, rates, work) > most_demand)
        return 0;
    Loads loads(team, target);
    loads.open({team.first_state().data(), rates.data(), 0, team.first_moves(target.stations)},
               estimate, side, work);
    std::int64_t count = 0;
    for (Member member = 0; member < team.members; ++member) {
        loads.start(member, work);
        for (const Work until = work + budget / team.members;
             loads.next(most_demand, work, until) == Loads::found;)
            ++count;
    }
    return count;
}

} // namespace taktline::teams
