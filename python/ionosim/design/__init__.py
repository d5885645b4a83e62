"""Turns a profile in seconds and hertz into the engine's taps, pulses and rates."""
