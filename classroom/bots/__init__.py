"""Bots: traders that send ordinary commands, and keep nothing in memory between two looks at the market."""
