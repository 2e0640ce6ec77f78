// A small seeded generator that gives the same numbers on every platform.
#pragma once

#include <cassert>
#include <cstdint>

namespace taktline {

class Random {
  public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    // From 0 to `count` - 1.
    int below(std::int64_t count) {
        assert(0 < count && count <= INT32_MAX);
        return int((next() >> 32) * std::uint64_t(count) >> 32);
    }
    // From 0 to below 1.
    double unit() { return double(next() >> 11) * 0x1p-53; }
    template <class Items> auto one_of(const Items& items) {
        return items[below(std::int64_t(items.size()))];
    }

  private:
    std::uint64_t next() {
        state_ += 0x9E3779B97F4A7C15;
        const std::uint64_t mixed = (state_ ^ state_ >> 32) * 0xD6E8FEB86659FD93;
        return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
    }

    std::uint64_t state_;
};

} // namespace taktline
