"""Where the black start formulas come from. None is quoted from the tariff."""

TODAY = "Today's formula, as the proposals describe it"
TIERS = "Proposal: PJM's hydro tiers"
TANK_RATIO = "Proposal: PJM and IMM tank ratio, 2017"
WATER = "Proposal: FirstEnergy's water storage cost"
OURS = "Our reading of the hydro tiers proposal"
NOT_THE_TARIFF = (
    "The tiers, the tank ratio and water storage are stakeholder proposals, and today's formula is the practice "
    "that they describe. None is quoted from the tariff: check Schedule 6A before you rely on a figure."
)
