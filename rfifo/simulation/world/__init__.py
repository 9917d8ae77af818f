"""The simulated airport: its drivers, its riders and its connection to the queue."""
