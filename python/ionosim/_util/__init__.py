"""Helpers that know nothing of radio: arrays, units, tables and text files."""
