// The quantities that the kernels compute with.
#pragma once

#include <cassert>
#include <compare>
#include <concepts>
#include <cstdint>

namespace taktline {

// An index. It converts to `int`, to look things up, but nothing converts to it by accident.
enum Task : std::int32_t {};
constexpr Task no_task = Task(-1);

// Plain integers, because they count things and index arrays.
using Station = std::int32_t; // a station's number from 0, or a count of stations
using Work = std::int64_t;    // effort, counted rather than timed; a unit is about a nanosecond

using Wide = __int128; // holds the product of two quantities

constexpr std::int64_t ceil_div(std::int64_t amount, std::int64_t each) {
    assert(each > 0);
    return amount / each + (amount % each > 0);
}

// A whole number of some unit. Quantities of different units do not mix, and only a constant
// becomes one without being asked to.
template <class Unit> struct Quantity {
    std::int64_t value = 0;

    Quantity() = default;
    template <std::integral Integer> explicit constexpr Quantity(Integer count) : value(count) {}
    consteval Quantity(Wide constant) : value(std::int64_t(constant)) {}
    explicit constexpr operator double() const { return double(value); }

    friend constexpr bool operator==(Quantity, Quantity) = default;
    friend constexpr bool operator<(Quantity a, Quantity b) { return a.value < b.value; }
    friend constexpr bool operator>(Quantity a, Quantity b) { return a.value > b.value; }
    friend constexpr bool operator<=(Quantity a, Quantity b) { return a.value <= b.value; }
    friend constexpr bool operator>=(Quantity a, Quantity b) { return a.value >= b.value; }

    constexpr Quantity& operator+=(Quantity other) { return value += other.value, *this; }
    constexpr Quantity& operator-=(Quantity other) { return value -= other.value, *this; }
    friend constexpr Quantity operator+(Quantity a, Quantity b) { return a += b; }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return a -= b; }
    friend constexpr Quantity operator*(std::int64_t times, Quantity each) {
        return Quantity(times * each.value);
    }
    // How many of `each` it takes to hold `amount`.
    friend constexpr std::int64_t ceil_div(Quantity amount, Quantity each) {
        return taktline::ceil_div(amount.value, each.value);
    }
};

using Duration = Quantity<struct DurationUnit>; // all task times together stay below 2^60
using Cost = Quantity<struct CostUnit>;         // of equipment, or a number of moves
using Weight = Quantity<struct WeightUnit>;     // of tasks under a measure or a set of prices
using Amount = Quantity<struct AmountUnit>;     // of a resource that each station has

} // namespace taktline
