"""Everything about time: timelines, live changes, and the clocks of the fading."""
