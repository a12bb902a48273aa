"""The shortest-path machinery behind closeness, harmonic centrality and betweenness."""
