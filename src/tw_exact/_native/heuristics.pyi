from collections.abc import Sequence
from enum import Enum

from tw_exact._native.base import Budget, NativeGraph

class Greedy(Enum):
    MIN_DEGREE = 0
    MIN_FILL = 1
    FILL_PER_DEGREE = 2

class VertexSearch(Enum):
    MCS = 0
    LEX_P = 1
    LEX_M = 2

def greedy_order(graph: NativeGraph, rule: Greedy, seed: int, budget: Budget, /) -> list[int]: ...
def quick_order(graph: NativeGraph, floor: int, seed: int, budget: Budget, /) -> list[int]: ...
def best_greedy_order(
    graph: NativeGraph, rule: Greedy, floor: int, runs: int, work: int, seed: int, budget: Budget, /
) -> list[int]: ...
def minimalise(graph: NativeGraph, order: Sequence[int], budget: Budget, /) -> list[int]: ...
def search_order(
    graph: NativeGraph, search: VertexSearch, start: int, budget: Budget, /
) -> list[int]: ...
def minor_min_width(
    graph: NativeGraph, seed: int, budget: Budget, /
) -> tuple[int, list[list[int]]]: ...
