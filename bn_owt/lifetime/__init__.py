"""A weld's crack over the life, and the plans that inspect, repair, monitor or extend it. Knows no structure."""
