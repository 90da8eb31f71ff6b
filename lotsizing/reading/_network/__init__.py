"""A network from its tables: a workbook, a folder of files, or DataFrames.

`_load` calls the stages in turn, and each notes what it finds in `_findings`:

1. Tables: `_sources` gives their cells, `_catalogue` says which is which, and `_settings` how to read each.
2. Rows: `_pages` finds the columns of `_headings` and accounts for the rest; `_rows` reads the cells below them.
3. Periods: `_lines` and `_series` read demand, orders and receipts, which give the `_horizon`.
4. Model: `_stocks` lists the echelons; `_links`, `_terms`, `_closures` and `_changeovers` add to them, in the units
   of `_measures`; and `_data` puts them together.

A new table needs an entry in `_headings.KINDS`, and a function that `_load` hands its rows to.
"""

from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._load import read_network
from lotsizing.reading._network._sources import NoNetworkError, from_folder, from_frames, from_workbook

__all__ = ["Findings", "NoNetworkError", "from_folder", "from_frames", "from_workbook", "read_network"]
