"""Ways take turns by what they gain, whatever they are."""

from lotsizing.solver._network._lane import Lane, Way
from tests.networks import random_tree
from tests.solver.network.test_bound import best_for


def way_that(bounds, spent, name):
    """Tells each of `bounds` after a tenth of a second's work."""

    def steps(best, _):
        for bound in bounds:
            best.work, spent[name] = best.work + 0.1, spent.get(name, 0) + 1
            best.raise_bound(bound)
            yield 0.0

    return Way(steps, (1.0, 0))


def turns(count, **bounds):
    best, spent = best_for(random_tree(1)), {}
    best.cost = 1000.0
    lane = Lane(best, [way_that(each, spent, name) for name, each in bounds.items()], 0, 0)
    for _ in range(count):
        lane.take_turn(0.1)
    return spent


def test_a_way_that_gains_gets_most_of_the_work():
    spent = turns(60, idle=[1.0] * 100, gaining=[1000 * (1 - 0.95**n) for n in range(1, 100)])
    assert spent["gaining"] > 4 * spent["idle"] > 0


def test_a_way_far_behind_one_that_has_ended_is_not_starved():
    spent = turns(60, ended=[999.99], behind=[900.0] * 100, planning=[0.0] * 100)
    assert spent["behind"] > 15
