#include "equipment/relaxation.hpp"

#include <cmath>

namespace taktline::equipment {

namespace {

// The simplex method counts in stations of the dearest type. Its rows are all "at least", so every
// station bears a surcharge, which holds their number down. The count's price includes it.
constexpr double surcharge = double(highest_price) / dearest_worth - 1;
constexpr double least_gain = 1e-5;
constexpr double root_tolerance = 0.005;
constexpr double other_tolerance = 0.02;
constexpr double smoothing = 0.7;
constexpr double smoothing_step = 0.3;
// Of the tasks that are not asked for, so that they get prices too where that costs little.
constexpr double other_demand = 0.03;
constexpr Work least_effort = 3000;
constexpr Work later_effort = 30000; // once there are columns and prices to start from
constexpr Work most_effort = 2'000'000;
constexpr int effort_growth = 3;
constexpr int few_gains = 3;
constexpr int pivots_per_row = 200;
constexpr std::size_t columns_per_row = 6;

} // namespace

Relaxation::Relaxation(const Line& line)
    : line_(line), count_row_(line.graph.size), demand_(count_row_ + 1), loads_(line) {
    for (int row = 0; row <= count_row_; ++row)
        columns_.push_back({0, {}, row});
}

void Relaxation::start(Mask tasks, Station stations, double spare, const Prices& known,
                       Weight enough) {
    std::vector<double> parts(count_row_);
    for_each(tasks, [&](Task task) { parts[task] = 1; });
    start(parts, stations - spare, known);
    tasks_ = tasks, stations_ = stations, enough_ = enough;
    if (tasks != line_.all)
        effort_ = later_effort;
}

void Relaxation::start(const std::vector<double>& parts, double stations, const Prices& known) {
    tasks_ = line_.all, enough_ = unlimited;
    double wanted = 0, demanded = 0;
    for (int task = 0; task < count_row_; ++task) {
        wanted += parts[task];
        demanded += demand_[task] = std::max(parts[task], other_demand);
    }
    demand_[count_row_] = stations * demanded / wanted;
    std::vector<double> costs(demand_.size(), 1 + surcharge);
    costs[count_row_] = cost_of(line_.cheapest);
    simplex_.emplace(demand_, costs);
    best_ = centre_ = known;
    smoothing_ = smoothing;
    effort_ = least_effort;
    pivots_left_ = pivots_per_row * int(demand_.size());
    round_.reset();
    finished_ = false;
}

double Relaxation::cost_of(Cost cost) const {
    return double(cost) / double(line_.dearest) + surcharge;
}

double Relaxation::value_of(const Prices& prices) const {
    double total = demand_[count_row_] * (prices.station + surcharge * dearest_worth);
    for (int row = 0; row < count_row_; ++row)
        total += demand_[row] * prices.tasks[row];
    return total / dearest_worth;
}

Work Relaxation::run(Work budget) {
    auto spent = [&] { return work_ + simplex_->work + loads_.work; };
    while (!finished_ && spent() < budget) {
        if (round_)
            price_next();
        else if (!pivot())
            start_round();
    }
    const Work done = spent();
    work_ = simplex_->work = loads_.work = 0;
    return done;
}

bool Relaxation::pivot() {
    const Column* best = nullptr;
    double least = -least_gain;
    for (const Column& column : columns_)
        if (const double cost = simplex_->reduced_cost(column); cost < least)
            least = cost, best = &column;
    work_ += 5 * Work(columns_.size());
    return --pivots_left_ > 0 && best && simplex_->enter(*best);
}

// The simplex method's prices swing widely, so they are drawn towards the centre.
void Relaxation::start_round() {
    const std::size_t rows = demand_.size();
    if (columns_.size() > columns_per_row * rows) {
        const auto kept = columns_.begin() + columns_per_row * rows * 2 / 3;
        std::ranges::nth_element(columns_.begin() + rows, kept, columns_.end(), {},
                                 [&](const Column& each) { return simplex_->reduced_cost(each); });
        work_ += 80 * Work(columns_.size());
        columns_.erase(kept, columns_.end());
    }
    // Whatever the suggestion is, even not a number, the price is within its limits.
    auto mixed = [&](Price centre, double suggested, double least, double most) {
        const double price = smoothing_ * centre + (1 - smoothing_) * dearest_worth * suggested;
        return Price(std::lround(price > least ? std::min(price, most) : least));
    };
    round_ = Round{};
    Prices& prices = round_->prices;
    for (int row = 0; row < count_row_; ++row)
        prices.tasks[row] = mixed(centre_.tasks[row], simplex_->prices[row], 0, highest_price);
    prices.station = mixed(centre_.station, simplex_->prices[count_row_] - surcharge,
                           -highest_price, double(line_.worth(line_.cheapest)));
}

void Relaxation::price_next() {
    Round& round = *round_;
    const int type = round.step / count_row_, rank = round.step % count_row_;
    if (rank == 0)
        loads_.prepare(type, round.prices);
    const Cost cost = line_.types[type].cost;
    const Weight allowed = line_.worth(cost) - Weight(round.prices.station);
    const Work before = loads_.work;
    round.excess = std::max(round.excess, loads_.most(rank, allowed, effort_) - allowed);
    round.cut_short |= loads_.work - before >= effort_;
    if (loads_.found) {
        Column column{cost_of(cost), {count_row_}};
        for_each(loads_.found, [&](Task task) { column.covers.push_back(task); });
        round.gains += simplex_->reduced_cost(column) < -least_gain;
        columns_.push_back(std::move(column));
        work_ += 150;
    }
    if (++round.step == count_row_ * int(line_.types.size()))
        end_round();
}

void Relaxation::end_round() {
    Round& round = *round_;
    if (round.gains == 0)
        centre_ = round.prices;
    round.prices.station -= Price(round.excess.value);
    if (value_of(round.prices) > value_of(best_))
        best_ = round.prices;
    if (round.gains < few_gains && round.cut_short && effort_ < most_effort)
        effort_ *= effort_growth;
    else if (round.gains == 0 && smoothing_ == 0)
        finished_ = true;
    else
        smoothing_ = round.gains ? smoothing : std::max(0.0, smoothing_ - smoothing_step);
    const double tolerance = tasks_ == line_.all ? root_tolerance : other_tolerance;
    finished_ |= pivots_left_ <= 0 || simplex_->value - value_of(best_) < tolerance ||
                 best_.total(tasks_, stations_) > enough_;
    round_.reset();
}

} // namespace taktline::equipment
