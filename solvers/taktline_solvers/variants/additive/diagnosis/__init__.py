"""Why a problem has no balance, in the planner's words."""
