"""Tradegate: the Specialist's market of its Conditions for Transactions."""
