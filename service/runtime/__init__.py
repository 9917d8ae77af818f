"""The processes of `rfifo serve`: their supervisor, what a worker holds, and how they log."""
