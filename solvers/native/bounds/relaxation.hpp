// The bin-packing relaxation of a set of tasks, solved by column generation.
#pragma once

#include <optional>

#include "bounds/cost_bound.hpp"
#include "bounds/feasibility.hpp"
#include "bounds/simplex.hpp"

namespace taktline {

// By size, there is a row for each task time, and the prices hold for any set of tasks. By task,
// there is a row for each task, which also knows equipment and all the limits of a station.
//
// However the floating-point solution came about, its prices are rounded to whole numbers and the
// heaviest load under them is bounded exactly. So what `measure` and `cost_bound` say is true.
class Relaxation {
  public:
    Relaxation(const Feasibility& feasibility, const Word* tasks, bool by_task);

    // Whether a row for each task is affordable and tells more.
    static bool suits_tasks(const Feasibility& feasibility);

    // Iterates for about `budget`, and returns the work done. It is finished early once the
    // value is known to be at most `enough`.
    Work run(Work budget, double enough = -1);

    bool finished() const { return finished_; }
    // An upper estimate of the relaxation's value, in stations or in units of the dearest
    // equipment.
    double value() const { return simplex_->value; }

    Measure measure(Work& work);
    CostBound cost_bound();

  private:
    // The loads of one type of station.
    struct LoadClass {
        double cost;
        StationSize size;
        const std::vector<Duration>* times;
    };

    void find_classes();
    bool pivot_on_known();
    void generate_by_size();
    void generate_by_task();
    std::vector<Price> whole_prices(double scale) const;
    void offer_items(const std::vector<Price>& prices, const LoadClass& kind);
    Weight heaviest_load(const std::vector<Price>& prices, Weight enough);
    Measure measure_by_task();
    Measure measure_by_size();
    int size_of(Task task) const;

    const Feasibility& feasibility_;
    bool by_task_;
    int room_;
    std::vector<int> sizes_;  // of the rows, by size
    std::vector<Task> tasks_; // of the rows, by task
    std::vector<LoadClass> classes_;
    std::vector<double> costs_; // of each row alone
    std::optional<Simplex> simplex_;
    SizeKnapsack size_knapsack_;
    TaskKnapsack task_knapsack_;
    std::vector<Column> columns_;
    std::size_t permanent_ = 0; // columns that are never dropped
    int pivots_left_;
    bool finished_ = false;
    Work work_ = 0;
};

} // namespace taktline
