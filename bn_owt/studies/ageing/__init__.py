"""How a change of the soil over the years moves frequency and fatigue life (Schafhirt et al. 2016)."""
