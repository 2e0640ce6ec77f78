// The one private module through which Python reaches the kernels.
#include "bindings/bindings.hpp"

NB_MODULE(_native, module) {
    nanobind::set_leak_warnings(false);
#ifdef NDEBUG
    module.attr("ASSERTIONS") = false;
#else
    module.attr("ASSERTIONS") = true;
#endif
    taktline::bind_model(module);
    taktline::bind_bounds(module);
    taktline::bind_search(module);
    taktline::bind_heuristics(module);
    taktline::bind_scheduled(module);
    taktline::bind_teams(module);
    taktline::bind_equipment(module);
}
