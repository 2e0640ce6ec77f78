#include "equipment/branch.hpp"

namespace taktline::equipment {

namespace {

// Where a relaxation is slow, the sweeps go without new prices for a part of its work.
constexpr double first_wait = 0.3;
constexpr std::size_t crowd_samples = 256;
constexpr double refinement_spare = 0.1; // stations

} // namespace

Branch::Branch(Pricing& shared, Station count, const Prices& first, Cost target)
    : pricing(shared), stations(count), target_(target), ceiling_(shared.line.worth(target)),
      crowd_left_(shared.line.graph.size, 1) {
    assert(0 < count && count <= shared.line.graph.size);
    duals_.push_front(new_duals(first));
}

Duals Branch::new_duals(const Prices& prices) const {
    const std::vector<Weight> none(stations + 1);
    return {prices, {none, none}};
}

void Branch::start_relaxation(double spare) {
    pricing.relaxation.start(pricing.line.all, stations, spare, prices(), ceiling_);
}

void Branch::start_refinement() {
    pricing.relaxation.start(crowd_left_, stations - crowd_stations_ - refinement_spare, prices());
    duals_.push_front(new_duals(prices()));
    if (duals_.size() > PricePool::fixed_slots)
        duals_.pop_back();
}

Work Branch::relax(Work budget) {
    const Work work = pricing.relaxation.run(budget);
    pricing.credit = std::min(pricing.credit, 0.0) - first_wait * double(work);
    const Prices& found = pricing.relaxation.prices();
    duals_.front() = new_duals(found);
    raise(prices().total(pricing.line.all, stations));
    if (relaxed())
        pricing.pool.add(found);
    return work;
}

void Branch::note_crowd(Station count, const std::vector<State>& states) {
    crowd_stations_ = count;
    std::ranges::fill(crowd_left_, 0);
    const std::size_t samples = std::min(states.size(), crowd_samples);
    for (std::size_t sample = 0; sample < samples; ++sample)
        for_each(states[sample * states.size() / samples].left,
                 [&](Task task) { crowd_left_[task] += 1 / double(samples); });
}

void Branch::tighten(Cost target) {
    target_ = std::min(target_, target);
    ceiling_ = pricing.line.worth(target_);
}

// A balance is worth at least the total of the prices, plus the reduced costs of its stations.
// None of those is negative, so what holds for some stations holds for more, and the two ends add
// up wherever the line is cut.
void Branch::raise_end(Side side, Station count, Weight estimate) {
    const Weight total = prices().total(pricing.line.all, stations);
    const Weight reduced = std::min(estimate, ceiling_ + 1) - total;
    auto& ends = duals_.front().ends;
    for (; count <= stations; ++count) {
        Weight& known = ends[side][count];
        known = std::max(known, reduced);
        raise(total + known + ends[opposite(side)][stations - count]);
    }
}

Cost Branch::bound() const { return std::min(pricing.line.least_cost(least_), target_ + 1); }

Cost Branch::bound_for(Station count) const {
    return pricing.line.least_cost(prices().total(pricing.line.all, count));
}

} // namespace taktline::equipment
