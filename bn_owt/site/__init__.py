"""Wind, waves and soil."""
