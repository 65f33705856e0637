"""SIX Swiss Exchange: the interruptions of its two bond markets."""
