"""The search behind `inversions`. Its quick tests only spare work: the audit judges each exchange."""
