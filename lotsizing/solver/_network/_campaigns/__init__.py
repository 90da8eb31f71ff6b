"""A machine that makes one whole lot in a period, or none. Its plans are paths through the periods.

jobs    the problem as lots with deadlines
paths   the shortest path if jobs are paid for instead of counted, which is a bound
beam    the paths that make each job once, and the way that takes both in turn
"""

from lotsizing.solver._network._campaigns._beam import follow_paths

__all__ = ["follow_paths"]
