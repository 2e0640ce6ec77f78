#include "screen.hpp"

namespace taktline {

Screen::Screen(Takt& takt, CostBound cost_bound) : takt_(takt), cost_bound_(std::move(cost_bound)) {
    const Shop& shop = takt.shop;
    if (!shop.tools.empty())
        cheapest_tool_ = std::ranges::min(shop.tools, {}, &Tool::cost).cost;
    for (int task = 0; task < takt.graph.size; ++task) {
        // A task that was merged from several has no one home to be evicted from.
        const auto& homes = shop.homes[task];
        if (homes.empty() || std::ranges::count(homes, homes[0]) != std::ssize(homes))
            continue;
        residents_.resize(std::max<std::size_t>(residents_.size(), homes[0] + 1));
        residents_[homes[0]].push_back(Task(task));
    }
    for (auto& tasks : residents_)
        std::ranges::stable_sort(tasks, std::greater{},
                                 [&](Task task) { return takt.times[task]; });
}

bool Screen::admits(Opening& opening, Target target) {
    const int words = takt_.graph.words;
    const Station stations = target.stations - opening.progress.depth();
    work += 40 + 5 * takt_.graph.size;
    Duration time = 0;
    for_each(opening.left, words, [&](Task task) { time += takt_.times[task]; });
    if (stations < 1 || time > takt_.capacity(stations))
        return false;
    opening.least_load = std::max<Duration>(0, time - takt_.capacity(stations - 1));

    cost_left_ = target.cost - opening.progress.cost;
    if (!cost_bound_.prices.empty()) {
        price_left_ = 0;
        for_each(opening.left, words, [&](Task task) { price_left_ += cost_bound_.prices[task]; });
        if (cost_bound_.least_cost(price_left_) > cost_left_)
            return false;
    }
    if (__int128(cheapest_tool_) * ceil_div(time, takt_.cycle) > cost_left_)
        return false;
    if (!residents_.empty() && forced_moves(opening.left, opening.progress) > cost_left_)
        return false;

    MeasureTable& measures = takt_.measures;
    std::int32_t totals[MeasureTable::width];
    measures.weigh(opening.left, words, totals);
    needs_.clear();
    for (int index = 0; index < measures.size(); ++index) {
        const Weight need = totals[index] - measures.capacity(index) * (stations - 1);
        if (need > measures.capacity(index)) {
            measures.credit(index);
            return false;
        }
        if (need > 0)
            needs_.push_back({index, need});
    }
    return windows_hold(opening, front, target) && windows_hold(opening, back, target);
}

// The tasks that need k stations or more behind them must all fit before those.
bool Screen::windows_hold(const Opening& opening, Side side, Target target) const {
    const Side far = opposite(side);
    const Station open = target.stations - opening.progress.used[side];
    Duration time = 0;
    for (Task task : takt_.by_ahead[far]) {
        const Station behind = takt_.ahead[far][task];
        if (behind <= opening.progress.used[far])
            break;
        if (!has(opening.left, task))
            continue;
        time += takt_.times[task];
        if (behind >= open || time > takt_.capacity(open - behind))
            return false;
    }
    return true;
}

bool Screen::passes(const Load& load) {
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
            weight += takt_.measures.row(task)[needs_[index].measure];
        work += 3;
        if (weight < needs_[index].weight) {
            takt_.measures.credit(needs_[index].measure);
            std::swap(needs_[index], needs_[0]);
            return false;
        }
    }
    return load.cost <= cost_left_;
}

Task Screen::forced_task(const Opening& opening, Side side) const {
    if (takt_.partners.empty() || takt_.shop.positional)
        return no_task;
    const Word* ready = opening.ready[side];
    const Word* also_ready = takt_.shop.u_shaped ? opening.ready[opposite(side)] : ready;
    const int words = takt_.graph.words;
    Task forced = no_task;
    for_each_in(
        words, [&](int w) { return ready[w] | also_ready[w]; },
        [&](Task task) {
            if (forced != no_task && takt_.times[task] <= takt_.times[forced])
                return;
            const Word* partners = takt_.partners[task];
            for (int w = 0; w < words; ++w)
                if (partners[w] & opening.left[w] & ~ready[w] & ~also_ready[w])
                    return;
            forced = task;
        });
    return forced;
}

Cost Screen::forced_moves(const Word* left, const Progress& progress) {
    const Station end = std::min(Station(residents_.size()), takt_.stations - progress.used[back]);
    Cost moves = 0;
    for (Station home = progress.used[front]; home < end; ++home) {
        Duration time = 0;
        // The shortest tasks stay for as long as they fit.
        for (auto task = residents_[home].rbegin(); task != residents_[home].rend(); ++task)
            if (has(left, *task))
                moves += (time += takt_.times[*task]) > takt_.cycle;
    }
    work += 3 * takt_.graph.size;
    return moves;
}

} // namespace taktline
