"""The best adaptive policy for one weld, and a lower bound on the cost of any."""
