"""Exact treewidth and optimal triangulation, with proofs.

>>> import networkx as nx, tw_exact
>>> tw_exact.solve(nx.petersen_graph()).treewidth
4
"""

from tw_exact.errors import InputError

# The rest loads on first use: the command starts faster, and the verifier runs without the solver.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from tw_exact.api import read, reduce, solve, verify
    from tw_exact.result import Result
del TYPE_CHECKING

__all__ = ["InputError", "Result", "read", "reduce", "solve", "verify"]


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name == "__version__":
        return import_module("importlib.metadata").version("tw-exact")
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("tw_exact.result" if name == "Result" else "tw_exact.api"), name)


def __dir__() -> list[str]:
    return list(__all__)
