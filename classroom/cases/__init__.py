"""Cases: lessons written as YAML, and the games that are made from them."""
