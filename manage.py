#!/usr/bin/env python
"""The `parkett` command, for a checkout."""

from parkett.command import main

if __name__ == "__main__":
    raise SystemExit(main())
