#include "search/node_bounds.hpp"

namespace taktline {

NodeBounds::NodeBounds(Feasibility& feasibility, CostBound cost_bound)
    : feasibility_(feasibility), cost_bound_(std::move(cost_bound)) {
    const Constraints& constraints = feasibility.constraints;
    if (!constraints.equipment.empty())
        cheapest_type_ =
            std::ranges::min(constraints.equipment, std::less{}, &EquipmentType::cost).cost;
    for (int task = 0; task < feasibility.graph.size; ++task) {
        // A task that was merged from several has no one current station to leave.
        const auto& current = constraints.current[task];
        if (current.empty() || std::ranges::count(current, current[0]) != std::ssize(current))
            continue;
        tasks_at_.resize(std::max<std::size_t>(tasks_at_.size(), current[0] + 1));
        misplaced_at_.resize(tasks_at_.size());
        const bool is_inside = constraints.parallel.most ||
                               (feasibility.ahead[front][task] <= current[0] &&
                                current[0] < feasibility.stations - feasibility.ahead[back][task]);
        const bool may_stay = is_inside && constraints.is_allowed(Task(task), current[0]);
        (may_stay ? tasks_at_ : misplaced_at_)[current[0]].push_back(Task(task));
    }
    for (auto& tasks : tasks_at_)
        std::ranges::stable_sort(tasks, std::greater{},
                                 [&](Task task) { return feasibility.times[task]; });
}

bool NodeBounds::admits(Opening& opening, Target target) {
    const int words = feasibility_.graph.words;
    const Station stations = target.stations - opening.progress.used;
    work += 40 + 5 * feasibility_.graph.size;
    Duration time = 0;
    for_each(opening.left, words, [&](Task task) { time += feasibility_.times[task]; });
    if (stations < 1 || time > far_capacity(stations))
        return false;
    time_left = time;
    opening.least_load = time - far_capacity(stations - 1);
    if (feasibility_.constraints.parallel.most && !positions_suffice(opening, time, target))
        return false;

    cost_left_ = target.cost - opening.progress.cost;
    if (!cost_bound_.prices.empty()) {
        price_left_ = 0;
        for_each(opening.left, words, [&](Task task) { price_left_ += cost_bound_.prices[task]; });
        if (cost_bound_.least_cost(price_left_) > cost_left_)
            return false;
    }
    if (Wide(cheapest_type_.value) * ceil_div(time, feasibility_.cycle) > cost_left_.value)
        return false;
    if (!tasks_at_.empty() &&
        forced_moves(opening.left, opening.side, opening.progress) > cost_left_)
        return false;

    MeasureTable& measures = feasibility_.measures;
    std::int32_t totals[MeasureTable::width];
    measures.weigh(opening.left, words, totals);
    needs_.clear();
    for (int index = 0; index < measures.size(); ++index) {
        const Weight need = Weight(totals[index]) - (stations - 1) * measures.capacity(index);
        if (need > measures.capacity(index)) {
            measures.credit(index);
            return false;
        }
        if (need + (feasibility_.constraints.most_operators() - 1) * measures.capacity(index) > 0)
            needs_.push_back({index, need});
    }
    return windows_hold(opening, front, target) && windows_hold(opening, back, target);
}

// The most time that so many stations at the far end can hold.
Duration NodeBounds::far_capacity(Station count) const {
    return feasibility_.capacity(count) -
           far_idle[std::min<std::size_t>(count, far_idle.size() - 1)];
}

// With parallel operators: whether the positions that are left, and the extra operators, can do.
bool NodeBounds::positions_suffice(const Opening& opening, Duration time, Target target) const {
    const int most = feasibility_.constraints.parallel.most;
    auto fits = [&](Duration work, Station end) {
        const Station count = end - opening.progress.positions;
        return count > 0 && ceil_div(ceil_div(work, feasibility_.cycle), most) <= count;
    };
    Duration due = 0;
    for (Task task : feasibility_.by_last_position)
        if (has(opening.left, task) &&
            !fits(due += feasibility_.times[task], feasibility_.last_position[task] + 1))
            return false;
    // Each whole cycle time within a task is one more operator at its position.
    std::int64_t extra = opening.progress.extra;
    if (target.extra != Target::any)
        for_each(opening.left, feasibility_.graph.words, [&](Task task) {
            extra +=
                std::max<std::int64_t>(1, ceil_div(feasibility_.times[task], feasibility_.cycle)) -
                1;
        });
    return extra <= target.extra && fits(time, feasibility_.positions);
}

// The tasks that need k stations or more behind them must all fit before those.
bool NodeBounds::windows_hold(const Opening& opening, Side side, Target target) const {
    const Side far = opposite(side);
    auto used = [&](Side end) { return end == opening.side ? opening.progress.used : 0; };
    const Station open = target.stations - used(side);
    Duration time = 0;
    for (Task task : feasibility_.by_ahead[far]) {
        const Station behind = feasibility_.ahead[far][task];
        if (behind <= used(far))
            break;
        if (!has(opening.left, task))
            continue;
        time += feasibility_.times[task];
        if (behind >= open || time > feasibility_.capacity(open - behind))
            return false;
    }
    return true;
}

bool NodeBounds::passes(const Load& load) {
    if (!cost_bound_.prices.empty()) {
        Weight price = price_left_;
        for (Task task : load.tasks)
            price -= cost_bound_.prices[task];
        if (load.cost + cost_bound_.least_cost(price) > cost_left_)
            return false;
    }
    for (std::size_t index = 0; index < needs_.size(); ++index) {
        Weight weight = 0;
        for (Task task : load.tasks)
            weight += Weight(feasibility_.measures.row(task)[needs_[index].measure]);
        work += 3;
        const Weight shared =
            (load.operators - 1) * feasibility_.measures.capacity(needs_[index].measure);
        if (weight < needs_[index].weight + shared) {
            feasibility_.measures.credit(needs_[index].measure);
            std::swap(needs_[index], needs_[0]);
            return false;
        }
    }
    return load.cost <= cost_left_;
}

Task NodeBounds::forced_task(const Opening& opening, Side side) const {
    if (feasibility_.partners.empty() || !feasibility_.constraints.pruning.forced_task)
        return no_task;
    const Word* ready = opening.ready[side];
    const Word* also_ready =
        feasibility_.constraints.u_shaped ? opening.ready[opposite(side)] : ready;
    const int words = feasibility_.graph.words;
    Task forced = no_task;
    for_each_in(
        words, [&](int w) { return ready[w] | also_ready[w]; },
        [&](Task task) {
            if (forced != no_task && feasibility_.times[task] <= feasibility_.times[forced])
                return;
            const Word* partners = feasibility_.partners[task];
            for (int w = 0; w < words; ++w)
                if (partners[w] & opening.left[w] & ~ready[w] & ~also_ready[w])
                    return;
            forced = task;
        });
    return forced;
}

Cost NodeBounds::forced_moves(const Word* left, Side side, const Progress& progress) {
    const auto [first, end] = open_positions(feasibility_, side, progress);
    const Duration most = feasibility_.capacity(feasibility_.constraints.most_operators());
    Cost moves = 0;
    for (Station today = first; today < std::min(end, Station(tasks_at_.size())); ++today) {
        for (Task task : misplaced_at_[today])
            moves += Cost(has(left, task));
        Duration time = 0;
        // The shortest tasks stay for as long as they fit.
        for (auto task = tasks_at_[today].rbegin(); task != tasks_at_[today].rend(); ++task)
            if (has(left, *task))
                moves += Cost((time += feasibility_.times[*task]) > most);
    }
    work += 3 * feasibility_.graph.size;
    return moves;
}

} // namespace taktline
