"""What a strategy of this variant is given."""

from typing import TypeAlias

from taktline_solvers.portfolio import strategy
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan

Context: TypeAlias = strategy.Context[Instance, Plan]
