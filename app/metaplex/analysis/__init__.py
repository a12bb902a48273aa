"""Beyond the paper: can the groups be trusted, and what if things change?"""
