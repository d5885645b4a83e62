"""One reader for each format. They count what they cannot use, and go on."""
