#include "bounds/pooling.hpp"

namespace taktline {

namespace {

// The resource's part in the mix. One operator's load is measured by its time alone.
constexpr double resource_parts[] = {0.01, 0.02, 0.03, 0.05, 0.08, 0.15, 0.3};

} // namespace

Measure pooling_measure(const Constraints& constraints, Duration cycle, const Resource& resource) {
    assert(constraints.varies() && !resource.per_operator && resource.limit > 0);
    const Variation& variation = constraints.variation;
    Measure best;
    for (double part : resource_parts) {
        Measure measure{{}, measure_scale};
        for (int task = 0; task < constraints.graph.size; ++task) {
            const double amount = double(resource.amounts[task]) / double(resource.limit);
            double least = constraints.parallel.most;
            for (int count = 1; count <= constraints.parallel.most; ++count) {
                const Duration time = count * cycle, own = constraints.graph.times[task];
                if (!variation.fits(own, variation.variances[task], time))
                    continue;
                const double taken =
                    double(variation.effective_time(own, variation.variances[task], time)) /
                    double(time);
                least = std::min(least,
                                 count == 1 ? taken : count * ((1 - part) * taken + part * amount));
            }
            measure.weights.push_back(
                std::int32_t(least * (1 - Variation::safety) * measure_scale));
        }
        if (best.weights.empty() || measure.total() > best.total())
            best = std::move(measure);
    }
    return best;
}

} // namespace taktline
