"""Running queues: their live estimates, and the plans that follow from them."""
