"""Properties, presets, and what is switched on objects."""
