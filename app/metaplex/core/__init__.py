"""The model alone: concentration, contribution, inclusion, the complex, composition."""
