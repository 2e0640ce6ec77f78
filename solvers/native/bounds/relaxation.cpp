#include "bounds/relaxation.hpp"

#include <cmath>

namespace taktline {

namespace {

constexpr int most_task_rows = 320;
constexpr double most_tasks_a_station = 2.7; // with more, pairs that cannot meet hardly matter
constexpr Duration most_room = 1500; // longer cycles are scaled down, and times rounded down
constexpr double pricing_scale = 1 << 19;
constexpr double least_gain = 2e-5;
constexpr int pivots_a_row = 60;

} // namespace

bool Relaxation::suits_tasks(const Feasibility& feasibility) {
    const int size = feasibility.graph.size;
    if (size > most_task_rows)
        return false;
    return !feasibility.constraints.equipment.empty() ||
           (!feasibility.partners.empty() && !feasibility.constraints.u_shaped &&
            size <= most_tasks_a_station * feasibility.bound);
}

int Relaxation::size_of(Task task) const {
    return int(Wide(feasibility_.times[task].value) * room_ / feasibility_.cycle.value);
}

double Relaxation::type_cost(int type) const {
    return feasibility_.constraints.equipment.empty()
               ? 1
               : double(feasibility_.constraints.equipment[type].cost) / double(dearest_);
}

Relaxation::Relaxation(const Feasibility& feasibility, const Word* tasks, bool by_task)
    : feasibility_(feasibility), by_task_(by_task),
      room_(int(std::min(feasibility.cycle, most_room).value)),
      task_knapsack_(feasibility.cycle, feasibility.partners) {
    for (const EquipmentType& type : feasibility.constraints.equipment)
        dearest_ = std::max(dearest_, type.cost);
    std::vector<double> demand, costs;
    if (by_task) {
        for_each(tasks, feasibility.graph.words, [&](Task task) {
            double cost = 1;
            for (int type = 0; type < feasibility.constraints.type_count(); ++type)
                if (feasibility.time(task, type) <= feasibility.cycle)
                    cost = std::min(cost, type_cost(type));
            tasks_.push_back(task);
            demand.push_back(1);
            costs.push_back(cost);
        });
    } else {
        std::vector<int> counts(room_ + 1);
        for_each(tasks, feasibility.graph.words,
                 [&](Task task) { ++counts[std::min(size_of(task), room_)]; });
        for (int size = 1; size <= room_; ++size)
            if (counts[size]) {
                sizes_.push_back(size);
                demand.push_back(counts[size]);
                costs.push_back(1);
            }
    }
    const int rows = int(demand.size());
    // Surplus; and by size, a shorter task in a longer one's place, which keeps prices in order.
    for (int row = 0; row < rows; ++row)
        columns_.push_back({0, by_task || row == 0 ? Pattern{} : Pattern{row - 1}, row});
    permanent_ = columns_.size();
    pivots_left_ = pivots_a_row * rows;
    simplex_.emplace(demand, costs);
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
    for (double price : simplex_->prices)
        prices.push_back(price > 0 ? Price(std::min(price, 1.0) * scale + 1e-3) : 0);
    return prices;
}

// One knapsack table gives the best load around each size.
void Relaxation::generate_by_size() {
    const std::vector<Price> prices = whole_prices(pricing_scale);
    size_knapsack_.solve(sizes_, prices, room_);
    columns_.resize(permanent_);
    for (int row = 0; row < int(sizes_.size()); ++row) {
        const int rest = room_ - sizes_[row];
        if (prices[row] + size_knapsack_.best(rest) <= pricing_scale * (1 + least_gain))
            continue;
        Column& column = columns_.emplace_back(1, Pattern{row});
        size_knapsack_.append_best(rest, column.covers);
        work_ += 60 + Work(sizes_.size()) / 2;
    }
}

void Relaxation::offer_items(const std::vector<Price>& prices, int type) {
    std::vector<TaskKnapsack::Item> items;
    for (int row = 0; row < int(tasks_.size()); ++row)
        items.push_back({row, tasks_[row], feasibility_.time(tasks_[row], type), prices[row]});
    task_knapsack_.set_items(std::move(items));
}

// Looks for the best load around each task, with each type.
void Relaxation::generate_by_task() {
    const std::vector<Price> prices = whole_prices(pricing_scale);
    if (columns_.size() > 8 * permanent_)
        columns_.resize(permanent_);
    std::vector<Pattern> found;
    for (int type = 0; type < feasibility_.constraints.type_count(); ++type) {
        offer_items(prices, type);
        const Weight enough = Weight(std::int64_t((type_cost(type) + least_gain) * pricing_scale));
        if (feasibility_.partners.empty()) {
            task_knapsack_.most(no_task, 0, enough, &found);
        } else {
            for (int row = 0; row < int(tasks_.size()); ++row) {
                const std::size_t before = found.size();
                if (prices[row] > 0)
                    task_knapsack_.most(tasks_[row], feasibility_.times[tasks_[row]],
                                        enough - Weight(prices[row]), &found);
                if (found.size() > before) {
                    found[before].swap(found.back());
                    found.resize(before + 1);
                    found.back().push_back(row);
                }
            }
        }
        for (Pattern& pattern : found)
            columns_.push_back({type_cost(type), std::move(pattern)});
        work_ += 80 * Work(found.size());
        found.clear();
    }
}

// Tasks outside the set get the most weight that keeps every load within the capacity.
Measure Relaxation::measure(Work& work) {
    const int size = feasibility_.graph.size;
    std::vector<Price> prices = whole_prices(measure_scale);
    Measure measure{std::vector<std::int32_t>(size), 1};
    if (by_task_) {
        const std::vector<Task> rows = tasks_;
        offer_items(prices, 0);
        measure.capacity = task_knapsack_.most(no_task, 0, measure_scale, nullptr);
        std::vector<char> weighed(size);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            measure.weights[rows[row]] = prices[row];
            weighed[rows[row]] = true;
        }
        for (int task = 0; task < size; ++task) {
            if (weighed[task])
                continue;
            const Weight beside =
                task_knapsack_.most(Task(task), feasibility_.times[task], 0, nullptr);
            measure.weights[task] =
                Price(std::clamp<Weight>(measure.capacity - beside, 0, measure_scale).value);
            tasks_.push_back(Task(task));
            prices.push_back(measure.weights[task]);
            if (prices.back() > 0)
                offer_items(prices, 0);
        }
        tasks_ = rows;
    } else {
        // The best load that fits into a task's time is a weight too: it is superadditive.
        size_knapsack_.solve(sizes_, prices, room_);
        measure.capacity = Weight(std::max(1, size_knapsack_.best(room_)));
        for (int task = 0; task < size; ++task)
            measure.weights[task] = size_knapsack_.best(std::min(size_of(Task(task)), room_));
    }
    work += size_knapsack_.work + task_knapsack_.work + 10 * size;
    size_knapsack_.work = task_knapsack_.work = 0;
    return measure;
}

CostBound Relaxation::cost_bound() {
    const std::vector<Price> prices = whole_prices(pricing_scale);
    CostBound bound{std::vector<Weight>(feasibility_.graph.size), 0, 1};
    for (std::size_t row = 0; row < tasks_.size(); ++row)
        bound.prices[tasks_[row]] = Weight(prices[row]);
    for (int type = 0; type < int(feasibility_.constraints.equipment.size()); ++type) {
        offer_items(prices, type);
        const Weight weight = task_knapsack_.most(no_task, 0, 1, nullptr);
        const Cost cost = feasibility_.constraints.equipment[type].cost;
        if (Wide(cost.value) * bound.weight.value < Wide(bound.cost.value) * weight.value)
            bound.cost = cost, bound.weight = weight;
    }
    return bound.weight > 0 ? bound : CostBound{};
}

} // namespace taktline
