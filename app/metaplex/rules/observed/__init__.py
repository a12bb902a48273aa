"""The observed rule: exact groups from the events themselves."""
