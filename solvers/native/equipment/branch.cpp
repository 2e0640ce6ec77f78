#include "equipment/branch.hpp"

namespace taktline::equipment {

namespace {

// Where a relaxation is slow, the sweeps go without new prices for a part of its work.
constexpr double first_wait = 0.3;

} // namespace

Branch::Branch(Pricing& shared, Station count, const Prices& first, Cost target)
    : pricing(shared), stations(count), prices(first), target_(target),
      ceiling_(shared.line.worth(target)) {
    assert(0 < count && count <= shared.line.graph.size);
    ends_.fill(std::vector<Weight>(count + 1));
}

void Branch::start_relaxation(double spare) {
    pricing.relaxation.start(pricing.line.all, stations, spare, prices, ceiling_);
}

Work Branch::relax(Work budget) {
    const Work work = pricing.relaxation.run(budget);
    pricing.credit = std::min(pricing.credit, 0.0) - first_wait * double(work);
    prices = pricing.relaxation.prices();
    raise(prices.total(pricing.line.all, stations));
    if (relaxed())
 pricing.pool.add(prices);
return work;
}

void Branch::tighten(Cost target) {
    target_ = std::min(target_, target);
    ceiling_ = pricing.line.worth(target_);
}

// A balance is worth at least the total of the prices, plus the reduced costs of its stations.
// None of those is negative, so what holds for some stations holds for more, and the two ends add
// up wherever the line is cut.
void Branch::raise_end(Side side, Station count, Weight estimate) {
    const Weight total = prices.total(pricing.line.all, stations);
    const Weight reduced = std::min(estimate, ceiling_ + 1) - total;
    for (; count <= stations; ++count) {
        Weight& known = ends_[side][count];
        known = std::max(known, reduced);
        raise(total + known + ends_[opposite(side)][stations - count]);
    }
}

Cost Branch::bound() const { return std::min(pricing.line.least_cost(least_), target_ + 1); }

Cost Branch::bound_for(Station count) const {
    return pricing.line.least_cost(prices.total(pricing.line.all, count));
}

} // namespace taktline::equipment
