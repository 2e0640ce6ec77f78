// A lower bound on the cost of the equipment that some tasks need.
#pragma once

#include <vector>

#include "model/units.hpp"

namespace taktline {

// Prices of tasks under which no load is worth more than `weight` for each `cost` of its type.
struct CostBound {
    std::vector<Weight> prices;
    Weight weight = 1;
    Cost cost = 0;

    Cost least_cost(Weight total) const {
        assert(weight > 0 && total >= 0);
        const Wide worth = Wide(total.value) * cost.value;
        return Cost(std::int64_t((worth + weight.value - 1) / weight.value));
    }
};

} // namespace taktline
