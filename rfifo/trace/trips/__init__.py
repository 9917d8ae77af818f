"""What is made of the clean trips: their summary, a queue's figures, and files."""
