"""The core solver: shortest paths along rows, columns and pairs of rows, made to agree, and branching.

docs/solver.md explains the design. The modules build on each other in this order:

pieces, energy, ranges          the problem in cumulative flows, and the values that they may take
links, labels, cuts             what a link between two cells costs, the cells, and where to split them
windows, messages               a lower bound from rows and columns
lines, tables, tilts            costs over pairs of cells
ladders, climb                  a lower bound from pairs of rows
rounding, beam                  from either bound to a cell for each variable
nodes                           a part of the search, with its cells and bound
patterns, linear, plans         from those cells to the best solution
branching, search               what to do next, and when to stop
rehearsals                      the kernels, for two processes to compile
"""

from lotsizing.solver._engine._method import solve_by_engine, suits_engine
from lotsizing.solver._engine._rehearsals import REHEARSALS

__all__ = ["REHEARSALS", "solve_by_engine", "suits_engine"]
