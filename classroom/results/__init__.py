"""What a game came to: valuation, scores and grades."""
