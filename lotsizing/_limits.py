"""The sizes past which input is refused, before anything large is allocated."""

MAX_PERIODS = 200_000
MAX_ECHELONS = 100
"""Of a chain."""
MAX_STAGE_PERIODS = 500_000
"""Echelons × (periods + all lead times): the nodes of the grid."""
MAX_NETWORK_ECHELONS = 20_000
"""Of a network; and as many alternatives, and as many resources."""
MAX_NETWORK_PERIODS = 2_000_000
"""Echelons × periods; and likewise for alternatives and for resources."""
MAX_LINK_PERIODS = 20_000_000
"""(Inputs + uses + cost tiers) × periods."""
MAX_LEVELS = 1_000
"""Echelons along one path of supply."""
MAX_FAMILIES = 500
"""On one resource with changeovers."""
MAX_TIERS = 50
MAX_COST_PIECES = 5_000_000
"""Nodes of the grid × the tiers of the chain's longest price list."""
MAX_QUANTITY = 1e12
"""For any one demand, receipt, stock, break or lot size. A capacity may be any number."""
MAX_COST = 1e15

MAX_MODEL_BYTES = 50_000_000
MAX_NESTING = 16
"""Of lists and tables in a model file. A real model needs 7."""
MAX_MODEL_LISTS = 250_000
"""Lists and tables in a model file."""
NETWORK_ROOM = 4
"""A network's file may have this many times the bytes, and the lists and tables."""
MAX_MODEL_VALUES = 15_000_000
"""Numbers in a model file, and again in the series that it takes from tables."""
MAX_TABLE_BYTES = 200_000_000
"""For a table's file, and for all that a workbook unpacks to beside its sheets."""
MAX_SHEET_BYTES = 1_000_000_000
"""For the sheets of a workbook, unpacked. A million order lines take about 250 MB."""
MAX_TABLE_CELLS = 20_000_000
"""Rows × columns, both of the file and of the periods × series that it is read into."""
MAX_COLUMNS_ROWS = 10_000
"""Of a network's table of columns."""
MAX_CALENDAR_ROWS = 100_000
MAX_CHANGEOVER_ROWS = 1_000_000
MAX_STOCK_ROWS = 2_000_000
