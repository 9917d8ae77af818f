"""The processes of `rfifo serve`: how they start, what a worker holds, and how they log."""
