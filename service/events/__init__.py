"""The types of event in the log, as the API describes them."""
