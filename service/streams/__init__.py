"""Server-sent events for drivers, riders and operators."""
