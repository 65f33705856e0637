"""People: instructors' accounts, courses, participants and teams."""
