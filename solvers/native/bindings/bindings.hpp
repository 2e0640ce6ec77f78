// What the bindings share: quantities cross to Python as plain integers.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "model/units.hpp"

namespace nanobind::detail {

template <class Unit> struct type_caster<taktline::Quantity<Unit>> {
    NB_TYPE_CASTER(taktline::Quantity<Unit>, const_name("int"))

    bool from_python(handle source, uint8_t flags, cleanup_list* cleanup) noexcept {
        make_caster<std::int64_t> integer;
        const bool converted = integer.from_python(source, flags, cleanup);
        value = Value(converted ? integer.value : 0);
        return converted;
    }
    static handle from_cpp(Value quantity, rv_policy, cleanup_list*) noexcept {
        return PyLong_FromLongLong(quantity.value);
    }
};

} // namespace nanobind::detail

namespace taktline {

namespace nb = nanobind;
using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Lists = std::vector<std::vector<int>>;

void bind_model(nb::module_& module);
void bind_bounds(nb::module_& module);
void bind_search(nb::module_& module);
void bind_heuristics(nb::module_& module);
void bind_scheduled(nb::module_& module);
void bind_teams(nb::module_& module);
void bind_equipment(nb::module_& module);

} // namespace taktline
