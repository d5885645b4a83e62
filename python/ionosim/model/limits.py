"""The engine's limits. Each is checked before the memory it stands for is taken."""

MAX_PATHS = 1024
MAX_BRANCHES = 16
MAX_THREADS = 64
MAX_DELAY = 2**22
"""Samples, for a path's delay and for the latency."""
MAX_PATH_TAPS = 2**14
"""Fading taps of one path."""
MAX_TOTAL_TAPS = 2**17
"""Fading taps over all paths and branches, a path counting for at least 8."""
MAX_FILTER_TAPS = 2**18
"""Samples of dispersion, over all paths."""
MAX_SCREEN_POINTS = 2**21
"""Points of a phase screen's diffraction kernel, over all outputs."""
MAX_POSITION = 2**60
MAX_SCENARIO_BYTES = 2**18
MAX_TIMELINE_BYTES = 2**24
MAX_KEYFRAMES = 200_000
