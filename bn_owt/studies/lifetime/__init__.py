"""When to inspect, repair, monitor or stop: the decisions over a weld's life."""
