"""Exact treewidth, with proofs."""
