#include "bounds/relaxation.hpp"

#include <cmath>

namespace taktline {

namespace {

constexpr int most_task_rows = 320;
constexpr double most_tasks_a_station = 3; // with more, pairs that cannot meet hardly matter
constexpr Duration most_room = 1500;       // longer cycles are scaled down, and times rounded down
constexpr int most_parallel_room = 3000;
constexpr int most_operators_by_task = 8;
constexpr double pricing_scale = 1 << 19;
constexpr double least_gain = 2e-5;
constexpr int pivots_a_row = 60;

} // namespace

bool Relaxation::suits_tasks(const Feasibility& feasibility) {
    const int size = feasibility.graph.size;
    const Constraints& constraints = feasibility.constraints;
    if (size > most_task_rows || constraints.parallel.most > most_operators_by_task)
        return false;
    const bool has_limits =
        constraints.varies() || !constraints.resources.empty() || !constraints.machines.of.empty();
    const bool knows_pairs = !feasibility.partners.empty() && !constraints.u_shaped;
    return !constraints.equipment.empty() ||
           ((has_limits || knows_pairs) && size <= most_tasks_a_station * feasibility.bound);
}

int Relaxation::size_of(Task task) const {
    return int(Wide(feasibility_.times[task].value) * room_ / feasibility_.cycle.value);
}

void Relaxation::find_classes() {
    const Constraints& constraints = feasibility_.constraints;
    Cost dearest = 1;
    for (const EquipmentType& type : constraints.equipment)
        dearest = std::max(dearest, type.cost);
    for (const EquipmentType& type : constraints.equipment)
        classes_.push_back(
            {double(type.cost) / double(dearest), feasibility_.size(1), &type.times});
    for (int count = 1; constraints.equipment.empty() && count <= constraints.most_operators();
         ++count)
        classes_.push_back({double(count), feasibility_.size(count), &feasibility_.times});
}

Relaxation::Relaxation(const Feasibility& feasibility, const Word* tasks, bool by_task)
    : feasibility_(feasibility), by_task_(by_task),
      room_(int(std::min(feasibility.cycle, most_room).value)),
      task_knapsack_(feasibility.constraints, feasibility.partners) {
    const int most_operators = feasibility.constraints.most_operators();
    room_ = std::min(room_, std::max(1, most_parallel_room / most_operators));
    std::vector<double> demand;
    if (by_task) {
        find_classes();
        for_each(tasks, feasibility.graph.words, [&](Task task) {
            double cost = most_operators;
            for (const LoadClass& kind : classes_)
                if ((*kind.times)[task] <= kind.size.time)
                    cost = std::min(cost, kind.cost);
            tasks_.push_back(task);
            demand.push_back(1);
            costs_.push_back(cost);
        });
    } else {
        const int longest = room_ * most_operators;
        std::vector<int> counts(longest + 1);
        for_each(tasks, feasibility.graph.words,
                 [&](Task task) { ++counts[std::min(size_of(task), longest)]; });
        for (int size = 1; size <= longest; ++size)
            if (counts[size]) {
                sizes_.push_back(size);
                demand.push_back(counts[size]);
                costs_.push_back(double(ceil_div(size, room_)));
            }
    }
    const int rows = int(demand.size());
    // Surplus; and by size, a shorter task in a longer one's place, which keeps prices in order.
    for (int row = 0; row < rows; ++row)
        columns_.push_back({0, by_task || row == 0 ? Pattern{} : Pattern{row - 1}, row});
    permanent_ = columns_.size();
    pivots_left_ = pivots_a_row * rows;
    simplex_.emplace(demand, costs_);
    work_ = 60 * rows + room_;
}

Work Relaxation::run(Work budget, double enough) {
    auto spent = [&] { return work_ + simplex_->work + size_knapsack_.work + task_knapsack_.work; };
    while (!finished_ && spent() < budget) {
        if (!pivot_on_known()) {
            by_task_ ? generate_by_task() : generate_by_size();
            finished_ = !pivot_on_known();
        }
        finished_ = finished_ || --pivots_left_ < 0 || value() <= enough;
    }
    const Work done = spent();
    work_ = simplex_->work = size_knapsack_.work = task_knapsack_.work = 0;
    return done;
}

bool Relaxation::pivot_on_known() {
    const Column* best = nullptr;
    double least = -least_gain;
    for (const Column& column : columns_)
        if (const double cost = simplex_->reduced_cost(column); cost < least)
            least = cost, best = &column;
    work_ += 4 * Work(columns_.size());
    return best && simplex_->enter(*best);
}

std::vector<Price> Relaxation::whole_prices(double scale) const {
    std::vector<Price> prices;
    for (std::size_t row = 0; row < costs_.size(); ++row) {
        const double price = std::min(simplex_->prices[row], std::max(1.0, costs_[row]));
        prices.push_back(price > 0 ? Price(price * scale + 1e-3) : 0);
    }
    return prices;
}

// One knapsack table gives the best load around each size.
void Relaxation::generate_by_size() {
    const std::vector<Price> prices = whole_prices(pricing_scale);
    const int most_operators = feasibility_.constraints.most_operators();
    size_knapsack_.solve(sizes_, prices, room_ * most_operators);
    columns_.resize(permanent_);
    for (int row = 0; row < int(sizes_.size()); ++row)
        for (int count = int(costs_[row]); count <= most_operators; ++count) {
            const int rest = count * room_ - sizes_[row];
            if (prices[row] + size_knapsack_.best(rest) <= pricing_scale * (count + least_gain))
                continue;
            Column& column = columns_.emplace_back(count, Pattern{row});
            size_knapsack_.append_best(rest, column.covers);
            work_ += 60 + Work(sizes_.size()) / 2;
        }
}

void Relaxation::offer_items(const std::vector<Price>& prices, const LoadClass& kind) {
    std::vector<TaskKnapsack::Item> items;
    for (int row = 0; row < int(tasks_.size()); ++row)
        items.push_back({row, tasks_[row], (*kind.times)[tasks_[row]], prices[row]});
    task_knapsack_.set_items(std::move(items), kind.size);
}

// Looks for the best load of each class: around each task, where its partners are known.
void Relaxation::generate_by_task() {
    const std::vector<Price> prices = whole_prices(pricing_scale);
    if (columns_.size() > 8 * permanent_)
        columns_.resize(permanent_);
    std::vector<Pattern> found;
    for (const LoadClass& kind : classes_) {
        offer_items(prices, kind);
        const Weight enough = Weight(std::int64_t((kind.cost + least_gain) * pricing_scale));
        if (feasibility_.partners.empty() || classes_.size() > 1) {
            task_knapsack_.most(no_task, 0, enough, &found);
        } else {
            for (int row = 0; row < int(tasks_.size()); ++row) {
                const std::size_t before = found.size();
                if (prices[row] > 0)
                    task_knapsack_.most(tasks_[row], (*kind.times)[tasks_[row]],
                                        enough - Weight(prices[row]), &found);
                if (found.size() > before) {
                    found[before].swap(found.back());
                    found.resize(before + 1);
                    found.back().push_back(row);
                }
            }
        }
        for (Pattern& pattern : found)
            columns_.push_back({kind.cost, std::move(pattern)});
        work_ += 80 * Work(found.size());
        found.clear();
    }
}

Measure Relaxation::measure(Work& work) {
    const Measure measure = by_task_ ? measure_by_task() : measure_by_size();
    work += size_knapsack_.work + task_knapsack_.work + 10 * feasibility_.graph.size;
    size_knapsack_.work = task_knapsack_.work = 0;
    return measure;
}

// At least the price of every load of the offered items, and at least `enough`. Where one search
// is too long to finish, a search around each task is short, since it has few partners.
Weight Relaxation::heaviest_load(const std::vector<Price>& prices, Weight enough) {
    const Weight most = task_knapsack_.most(no_task, 0, enough, nullptr);
    if (!task_knapsack_.gave_up() || feasibility_.partners.empty() || classes_.size() > 1)
        return most;
    for (std::size_t row = 0; row < tasks_.size() && enough < most; ++row)
        if (const Weight own = Weight(prices[row]); own > 0)
            enough = own + task_knapsack_.most(tasks_[row], feasibility_.times[tasks_[row]],
                                               enough - own, nullptr);
    return std::min(most, enough);
}

// With one class, tasks outside the set get the most weight that keeps every load within the
// capacity. With several that would cost too much, and they weigh nothing.
Measure Relaxation::measure_by_task() {
    const int size = feasibility_.graph.size;
    std::vector<Price> prices = whole_prices(measure_scale);
    Measure measure{std::vector<std::int32_t>(size), measure_scale};
    for (const LoadClass& kind : classes_) {
        offer_items(prices, kind);
        const int count = kind.size.operators;
        const Weight most = heaviest_load(prices, count * measure.capacity);
        measure.capacity = Weight(ceil_div(most.value, count));
    }
    const std::vector<Task> rows = tasks_;
    std::vector<char> weighed(size);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        measure.weights[rows[row]] = prices[row];
        weighed[rows[row]] = true;
    }
    for (int task = 0; task < size && classes_.size() == 1; ++task) {
        if (weighed[task])
            continue;
        const Weight beside = task_knapsack_.most(Task(task), feasibility_.times[task], 0, nullptr);
        measure.weights[task] =
            Price(std::clamp<Weight>(measure.capacity - beside, 0, measure_scale).value);
        tasks_.push_back(Task(task));
        prices.push_back(measure.weights[task]);
        if (prices.back() > 0)
            offer_items(prices, classes_[0]);
    }
    tasks_ = rows;
    return measure;
}

// The best load that fits into a task's time is a weight too: it is superadditive.
Measure Relaxation::measure_by_size() {
    const int most_operators = feasibility_.constraints.most_operators();
    const int longest = room_ * most_operators;
    size_knapsack_.solve(sizes_, whole_prices(measure_scale), longest);
    Measure measure;
    for (int count = 1; count <= most_operators; ++count)
        measure.capacity =
            std::max(measure.capacity, Weight(ceil_div(size_knapsack_.best(count * room_), count)));
    for (int task = 0; task < feasibility_.graph.size; ++task)
        measure.weights.push_back(size_knapsack_.best(std::min(size_of(Task(task)), longest)));
    return measure;
}

CostBound Relaxation::cost_bound() {
    const std::vector<Price> prices = whole_prices(pricing_scale);
    CostBound bound{std::vector<Weight>(feasibility_.graph.size), 0, 1};
    for (std::size_t row = 0; row < tasks_.size(); ++row)
        bound.prices[tasks_[row]] = Weight(prices[row]);
    for (int type = 0; type < int(feasibility_.constraints.equipment.size()); ++type) {
        offer_items(prices, classes_[type]);
        const Weight weight = task_knapsack_.most(no_task, 0, 1, nullptr);
        const Cost cost = feasibility_.constraints.equipment[type].cost;
        if (Wide(cost.value) * bound.weight.value < Wide(bound.cost.value) * weight.value)
            bound.cost = cost, bound.weight = weight;
    }
    return bound.weight > 0 ? bound : CostBound{};
}

} // namespace taktline
