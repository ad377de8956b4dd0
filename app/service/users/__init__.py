"""What each user has taught, and the users' and the team's dictionaries."""
