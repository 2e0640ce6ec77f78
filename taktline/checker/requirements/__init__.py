"""One module for each requirement. To add one, write its `violations` and list it here."""

from taktline.checker.requirements import (
    allowed_stations,
    apart,
    coverage,
    cycle_time,
    equipment,
    layout,
    model_ceilings,
    moves,
    precedence,
    station_count,
    together,
)

REQUIREMENTS = (
    coverage.violations,
    precedence.violations,
    cycle_time.violations,
    model_ceilings.violations,
    station_count.violations,
    layout.violations,
    equipment.violations,
    together.violations,
    apart.violations,
    allowed_stations.violations,
    moves.violations,
)
"""In the order in which violations are reported."""
