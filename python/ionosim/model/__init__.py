"""A channel as plain data: its paths, what is added to them, and the limits of both."""
