"""A lower bound in which each demand pays its share of the setups. The modules build on each other in this order:

rows, changes              the limits that are priced, and a machine's changeovers
relaxation, market         the problem made linear, and the arrays of its commodities and sources
catalogue, commodities     how those are built
lanes, picking, ascent     how the shares climb
choices, verdict           the bound that any shares give
sharpening, branching      a pattern near the bound, and the search on the setups
bounding                   all of these in turn
by_lines                   another bound at the same prices, from the grid engine
"""

from lotsizing.solver._network._bound._bounding import bound_by_commodities
from lotsizing.solver._network._bound._by_lines import bound_by_lines
from lotsizing.solver._network._bound._relaxation import relaxation_of

__all__ = ["bound_by_commodities", "bound_by_lines", "relaxation_of"]
