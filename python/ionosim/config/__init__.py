"""From what users write (keywords, scenarios, timelines and presets) to the model."""
