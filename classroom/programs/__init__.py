"""Students' and instructors' programs: tokens, the API as a whole, and Rotman's routes."""
