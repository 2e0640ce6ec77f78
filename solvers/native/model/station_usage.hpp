// What the tasks at one station use of its limits, time aside. Every search asks here whether a
// set of tasks may share a station.
#pragma once

#include "model/constraints.hpp"

namespace taktline {

class StationUsage {
  public:
    explicit StationUsage(const Constraints& constraints)
        : constraints_(&constraints), amounts_(constraints.resources.size()) {}

    void add(Task task) {
        for (std::size_t index = 0; index < amounts_.size(); ++index)
            amounts_[index] += constraints_->resources[index].amounts[task];
        for (int group : constraints_->apart_of[task]) {
            const auto place = std::ranges::lower_bound(apart_, group);
            clashes_ += place != apart_.end() && *place == group;
            apart_.insert(place, group);
        }
    }

    void remove(Task task) {
        for (std::size_t index = 0; index < amounts_.size(); ++index) {
            amounts_[index] -= constraints_->resources[index].amounts[task];
            assert(amounts_[index] >= 0);
        }
        for (int group : constraints_->apart_of[task]) {
            auto place = std::ranges::lower_bound(apart_, group);
            assert(place != apart_.end() && *place == group);
            place = apart_.erase(place);
            clashes_ -= place != apart_.end() && *place == group;
        }
    }

    // Whether a station that is within its limits stays so with the task, or with none.
    bool accepts(Task task = no_task) const {
        for (std::size_t index = 0; index < amounts_.size(); ++index) {
            const Resource& resource = constraints_->resources[index];
            const Amount more = task == no_task ? Amount() : resource.amounts[task];
            if (amounts_[index] + more > resource.limit)
                return false;
        }
        return task == no_task ? clashes_ == 0
                               : std::ranges::none_of(constraints_->apart_of[task], [&](int group) {
                                     return std::ranges::binary_search(apart_, group);
                                 });
    }

  private:
    const Constraints* constraints_;
    std::vector<Amount> amounts_;
    std::vector<int> apart_; // the `apart` groups of its tasks, ascending, with repeats
    int clashes_ = 0;        // the repeats
};

} // namespace taktline
