"""Where a house style comes from: a job, a file that the team has, or a corpus."""
