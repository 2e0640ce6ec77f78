#include <nanobind/nanobind.h>

namespace taktline {
void bind_heuristics(nanobind::module_&) {}
} // namespace taktline
