"""`python -m parkett` is the `parkett` command."""

from parkett.command import main

if __name__ == "__main__":
    raise SystemExit(main())
