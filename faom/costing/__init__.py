"""Many nodes' costs, by the cheapest engine."""
