"""Measurements on samples."""
