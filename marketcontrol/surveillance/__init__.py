"""Surveillance: detectors that read the journal and raise alerts. Nothing here runs on the way of an order."""

from marketcontrol.surveillance.alerts import Alert
from marketcontrol.surveillance.watch import Watch

__all__ = ["Alert", "Watch"]
