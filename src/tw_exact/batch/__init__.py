"""Solves whole collections, on this machine or on a Dask cluster, and resumes after any stop."""
