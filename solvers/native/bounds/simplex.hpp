// A small revised simplex method for covering problems: least cost x with A x >= demand.
#pragma once

#include <vector>

#include "bounds/knapsack.hpp"

namespace taktline {

// A column has a 1 for each mention of a row in `covers`, and a -1 in row `uncovers`, if any.
struct Column {
    double cost;
    Pattern covers;
    int uncovers = -1;
};

// Nothing is proven by these floating-point numbers: its prices are only ever suggestions.
class Simplex {
  public:
    // Starts from the basis in which each row is covered alone, at its `costs`.
    Simplex(const std::vector<double>& demand, const std::vector<double>& costs);

    double reduced_cost(const Column& column) const {
        double cost = column.cost + (column.uncovers < 0 ? 0 : prices[column.uncovers]);
        for (int row : column.covers)
            cost -= prices[row];
        return cost;
    }
    // Brings a column of negative reduced cost into the basis. False if the numbers forbid it.
    bool enter(const Column& column);

    std::vector<double> prices;
    double value = 0;
    Work work = 0;

  private:
    int rows_;
    std::vector<double> inverse_; // by column
    std::vector<double> levels_, direction_;
    std::vector<int> moved_;
};

} // namespace taktline
