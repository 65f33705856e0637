"""What a trader may see of the market, as JSON. Views only read."""
