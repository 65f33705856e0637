"""The debrief of an ended game: replay, reasons, profits and other rules."""
