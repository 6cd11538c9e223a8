"""`python -m interage.cli` is the `interage` command."""

from .group import main

if __name__ == "__main__":
    main()
