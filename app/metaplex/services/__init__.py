"""Use cases: what the library, the command and the REST API all call."""
