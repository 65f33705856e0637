"""Folds a game's stored events into what the debrief shows. Nothing here runs a rule or needs Django."""
