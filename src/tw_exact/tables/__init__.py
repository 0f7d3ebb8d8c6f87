"""Triangulations with small clique tables. See docs/tables.md."""

from tw_exact.tables.measure import sizes

__all__ = ["sizes"]
