"""Facet-mediated adjacency, and the centralities that rest on it."""
