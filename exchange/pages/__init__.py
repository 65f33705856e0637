"""The pages that every trader sees, and the frame that all other pages share."""
