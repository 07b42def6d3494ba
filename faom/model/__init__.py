"""A graph, and a question about it, checked and reduced to arrays."""
