"""`kind: activity-models`: several activity models, fitted to the same measurements and compared in one table."""
