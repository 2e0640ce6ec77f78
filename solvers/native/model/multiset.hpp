// A few small numbers with repeats, such as the machine types of a station's tasks.
#pragma once

#include <algorithm>
#include <cassert>
#include <span>
#include <vector>

namespace taktline {

class Multiset {
  public:
    using Keys = std::span<const int>; // without repeats

    void add(Keys keys) {
        for (int key : keys) {
            const auto place = std::ranges::lower_bound(keys_, key);
            distinct_ += place == keys_.end() || *place != key;
            keys_.insert(place, key);
        }
    }
    void remove(Keys keys) {
        for (int key : keys) {
            auto place = std::ranges::lower_bound(keys_, key);
            assert(place != keys_.end() && *place == key);
            place = keys_.erase(place);
            distinct_ -= place == keys_.end() || *place != key;
        }
    }

    // What would hold after adding `in` and removing `out`.
    int size(Keys in, Keys out) const { return int(keys_.size() + in.size() - out.size()); }
    int count(int key, Keys in, Keys out) const {
        return int(std::ranges::equal_range(keys_, key).size() + std::ranges::count(in, key) -
                   std::ranges::count(out, key));
    }
    int distinct(Keys in, Keys out) const {
        int total = distinct_;
        for (int key : in)
            total += !std::ranges::binary_search(keys_, key);
        for (int key : out)
            total -= count(key, in, out) == 0;
        return total;
    }
    int rarest(Keys in, Keys out) const {
        int least = size(in, out);
        for (Keys keys : {Keys(keys_), in})
            for (int key : keys)
                if (const int repeats = count(key, in, out))
                    least = std::min(least, repeats);
        return least;
    }

  private:
    std::vector<int> keys_; // ascending
    int distinct_ = 0;
};

} // namespace taktline
