"""Takes up the bounds of an earlier run from an order, a ``.td`` or a certificate."""

from __future__ import annotations

import math
import os
import sys

from tw_exact._native import proofs
from tw_exact._native.base import Budget, NativeGraph
from tw_exact.errors import InputError
from tw_exact.model import Graph
from tw_exact.solution import Minor
from tw_exact.verifier.certificate import Claim, check_proof
from tw_exact.verifier.subject import Subject
from tw_exact.verifier.verdict import Limits, NotChecked, Rejected
from tw_exact.verifier.witness import read_witness

# The most of the run's time that checking an old lower bound may take.
_PROOF_SHARE = 0.5


class _Expired(NotChecked):
    """The budget ended."""


class _BudgetLimits(Limits):
    def __init__(self, budget: Budget) -> None:
        super().__init__(math.inf, budget.memory_limit or sys.maxsize)
        self._budget = budget

    def poll(self) -> None:
        if self._budget.exhausted():
            raise _Expired


def load_start(
    path: str | os.PathLike[str], graph: Graph, budget: Budget, whole: Graph | None = None
) -> tuple[list[int] | None, Minor | None]:
    """An order, and a lower bound if the file proves one. What time leaves unchecked is None.

    If evidence was applied, ``whole`` is the graph before that. A wrong witness is an InputError.
    """
    try:
        witness = read_witness(Subject(graph, whole), path, _BudgetLimits(budget))
        if witness.claim is None:
            return witness.order, None
        share = budget.share(_PROOF_SHARE * budget.remaining())
        return witness.order, _proved(graph, witness.claim, share)
    except _Expired:
        return None, None
    except (Rejected, NotChecked) as fault:
        raise InputError(f"cannot start from it: {fault}", os.fspath(path)) from None


def _proved(graph: Graph, claim: Claim, budget: Budget) -> Minor | None:
    """The native search stands in for the verifier's, which is the same but far slower."""
    minor = Minor(claim.width, [sorted(members) for members in claim.branch_sets])
    if claim.kind != "search":
        try:
            check_proof(claim, _BudgetLimits(budget))
        except NotChecked:
            return None
        return minor
    contracted = NativeGraph(len(graph.names), graph.pairs).minor(minor.branch_sets)
    outcome = proofs.rehearse_search(contracted, claim.root, claim.width, math.inf, budget).outcome
    if outcome == proofs.Outcome.DISPROVED:
        raise Rejected(f"the search does not prove that the minor has treewidth {claim.width}")
    return minor if outcome == proofs.Outcome.PROVED else None
