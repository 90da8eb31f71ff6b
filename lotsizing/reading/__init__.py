"""Files in: cells, tables, schedules and models. Private: import the public names from `lotsizing`.

A table is read in stages, which `_table.table_of` calls in turn:

1. Cells: `_cells` gives a sheet from any kind of file, and `_header` finds its headings.
2. Columns: `_columns` says what each holds, by the vocabulary of `_words` and by its values.
3. Roles: `_layout` turns the periods down the rows, and `_when`, `_what` and `_roles` choose columns or refuse.
4. Table: `_entries` and `_totals` keep the cells that are demand, and `_periods` puts them in order of time.
"""

from lotsizing.reading._batches import read_items
from lotsizing.reading._cells import is_named
from lotsizing.reading._documents import read_document
from lotsizing.reading._fields import echelon_of
from lotsizing.reading._models import Loaded, load, read_model
from lotsizing.reading._network import Findings, NoNetworkError
from lotsizing.reading._news import read_news
from lotsizing.reading._options import Reading
from lotsizing.reading._periods import find_labels
from lotsizing.reading._schedules import read_order, read_order_beside, read_schedule
from lotsizing.reading._starts import read_start
from lotsizing.reading._table import Table, read
from lotsizing.reading._tables import read_table
from lotsizing.reading._words import Names

__all__ = [
    "Findings",
    "Loaded",
    "Names",
    "NoNetworkError",
    "Reading",
    "Table",
    "echelon_of",
    "find_labels",
    "is_named",
    "load",
    "read",
    "read_document",
    "read_items",
    "read_model",
    "read_news",
    "read_order",
    "read_order_beside",
    "read_schedule",
    "read_start",
    "read_table",
]
