"""The harness: dataset → graph → method → a row of runs.csv → table or figure."""
