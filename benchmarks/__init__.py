"""Measurements. Each module is one bounded command: `python -m benchmarks.NAME`."""
