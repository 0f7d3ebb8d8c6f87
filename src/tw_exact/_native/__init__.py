"""The C++ modules built from ``solvers/``, one for each folder there. Not public."""
