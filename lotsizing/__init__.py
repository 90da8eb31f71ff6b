"""Provably optimal production and shipment schedules for supply chains and networks.

The public names are those of `lotsizing`, listed in ``__init__.pyi``, and those of `lotsizing.grid`,
`lotsizing.solver` and `lotsizing.plots`. Everything else is private.
"""

import lazy_loader

# pandas, which is loaded later, needs this module, and it cannot be imported once the main thread has ended.
__import__("concurrent.futures.thread")

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
