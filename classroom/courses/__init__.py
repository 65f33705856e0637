"""The pages of a course: its games, people, teams and staff."""
