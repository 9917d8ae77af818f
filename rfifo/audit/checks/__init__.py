"""What each event is held to. `table.py` lists it all.

Each function there is handed the audit's state and an event. A `check_` function leaves the queue as it is.
Any other applies the event as it was logged, right or wrong, and notes what does not fit as it goes.
"""
