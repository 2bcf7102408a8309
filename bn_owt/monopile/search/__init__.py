"""The search for the piles that are best for some soil: their diameter, penetration and walls."""
