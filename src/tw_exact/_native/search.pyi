from collections.abc import Sequence
from enum import Enum

from tw_exact._native.base import Budget, NativeGraph

class Kernels(Enum):
    FASTEST = 0
    PORTABLE = 1
    ANY_SIZE = 2

class SearchSettings:
    def __init__(
        self, kernels: Kernels = ..., patience: float = ..., largest_base: int = ...
    ) -> None: ...

class Findings:
    order: list[int] | None
    lower: int
    branch_sets: list[list[int]] | None

class WidthSearch:
    def __init__(
        self,
        graph: NativeGraph,
        order: Sequence[int],
        seed: int,
        settings: SearchSettings,
        /,
    ) -> None: ...
    def advance(
        self, floor: int, decide: bool, work: int, threads: int, budget: Budget, /
    ) -> Findings: ...
    def offer(self, order: Sequence[int], /) -> None: ...
    def contraction_work(self, floor: int, /) -> float: ...
    def proof_in_sight(self) -> bool: ...
    def release(self) -> None: ...

class Decision:
    fits: bool | None
    order: list[int]

def decide_width(graph: NativeGraph, width: int, work: int, budget: Budget, /) -> Decision: ...
def decide_exhaustively(
    graph: NativeGraph, width: int, turn: int, threads: int, kernels: Kernels, budget: Budget, /
) -> Decision: ...
def shrink_minor(
    graph: NativeGraph, width: int, seed: int, budget: Budget, /
) -> list[list[int]]: ...
def some_automorphisms(graph: NativeGraph, /) -> list[list[int]]: ...
