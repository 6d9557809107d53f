"""What a run means: verdicts, convexity, worked solutions, checks and basins."""
