"""Items that share resources and nothing else, solved by branch and price. The modules build on each other:

shop           the problem as arrays, and each item's best schedule under any prices
mix, simplex   the mix of schedules that is cheapest within the resources
walk, tree     branching on the setups that such a mix leaves in doubt
reopening      better plans from the same tree
"""

from lotsizing.solver._network._items._reopening import reopen_setups
from lotsizing.solver._network._items._tree import deepen_tree

__all__ = ["deepen_tree", "reopen_setups"]
