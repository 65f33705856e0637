"""The rules of every venue, as a deterministic state machine with no Django, clock or I/O.

Importing the package registers all commands, events and records, which the stored format relies on.
"""

from . import entry, operations
from .market import Market
from .venues import catalogue

__all__ = ["Market", "catalogue", "entry", "operations"]
