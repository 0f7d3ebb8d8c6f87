"""The exit statuses."""

DONE = 0
FAILED = 1
BAD_INPUT = 2
STOPPED = 3
