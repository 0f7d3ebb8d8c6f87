"""Triangulations with small clique tables. See docs/tables.md.

Every summary of a network needs ``sizes``, so the search (``driver``) is not imported here.
"""

from tw_exact.tables.measure import sizes

__all__ = ["sizes"]
