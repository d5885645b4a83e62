"""What a signal passes on its way, and the Chain that puts those stages in order."""
