"""Random faults under a working deployment, and a check that nothing was lost."""
