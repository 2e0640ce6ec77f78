#include "equipment/line.hpp"

#include <stdexcept>

#include "bounds/cost_bound.hpp"

namespace taktline::equipment {

Line::Line(const Constraints& constraints, Duration cycle_time)
    : graph(constraints.graph), types(constraints.equipment), cycle(cycle_time),
      able(types.size()) {
    if (graph.size > most_tasks || types.empty())
        throw std::invalid_argument("the line has too many tasks, or no equipment");
    for (int task = 0; task < graph.size; ++task) {
        all |= only(Task(task));
        for (Side side : {front, back}) {
            Mask& before = all_before[side].emplace_back();
            taktline::for_each(graph.all_before[side][task], graph.words,
                               [&](Task other) { before |= only(other); });
        }
        for (std::size_t type = 0; type < types.size(); ++type)
            if (types[type].times.at(task) <= cycle)
                able[type] |= only(Task(task));
    }
    cheapest = std::ranges::min(types, {}, &EquipmentType::cost).cost;
    dearest = std::max<Cost>(1, std::ranges::max(types, {}, &EquipmentType::cost).cost);
}

Mask Line::ready(Side side, Mask left) const {
    Mask waiting = 0;
    for_each(left, [&](Task task) { waiting |= all_before[opposite(side)][task]; });
    return left & ~waiting;
}

Cost Line::least_cost(Weight worth) const {
    // No balance has more stations than tasks. The limit keeps the cost within its type.
    const Weight most = (graph.size + 1) * Weight(dearest_worth);
    return CostBound{{}, dearest_worth, dearest}.least_cost(std::clamp<Weight>(worth, 0, most));
}

} // namespace taktline::equipment
