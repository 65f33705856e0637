"""BX Swiss: the trading model BX L1 and the appendices of its Trading Directive."""
