#include <nanobind/nanobind.h>

namespace taktline {
void bind_search(nanobind::module_&) {}
} // namespace taktline
