"""Market control after the trade: reversals, requests, corporate actions, off-book trades, clearing and sanctions."""

from . import clearing, corporate_actions, maturities, off_book, requests, reversals, rights, sanctions

__all__ = ["clearing", "corporate_actions", "maturities", "off_book", "requests", "reversals", "rights", "sanctions"]
