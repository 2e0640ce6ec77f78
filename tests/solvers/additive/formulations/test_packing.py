from dataclasses import replace

from taktline import Objective
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance
from taktline_solvers.variants.additive.formulations.packing import packing
from tests.brute_force import all_balances, fewest_stations
from tests.random_problems import random_instance


def test_every_balance_keeps_to_the_weights_and_windows():
    checked = 0
    for seed in range(80):
        instance = random_instance(seed, 6)
        stations = fewest_stations(instance) + seed % 2
        together = ((1, 3),) if seed % 3 else ()
        instance = replace(
            instance,
            objective=Objective.MOVES,
            stations=stations,
            current={0: 0},
            together=together,
        )
        known = packing(BoundedInstance(instance=instance, stations=stations, lower=0, upper=1))
        for balance in all_balances(instance) if known else ():
            if together and balance[1] != balance[3]:
                continue
            loads = [0] * stations
            for task, station in enumerate(balance):
                assert station in known.windows[task]
                loads[station] += known.weights[task]
            assert max(loads) <= known.capacity
            checked += 1
    assert checked > 1000
