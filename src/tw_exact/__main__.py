"""``python -m tw_exact``."""

from tw_exact.cli import main

if __name__ == "__main__":
    main()
