"""What the team's own typing shows. No reply has a text that fewer than three users wrote."""
