"""Rosters and instrument lists, read from files as people really save them."""
