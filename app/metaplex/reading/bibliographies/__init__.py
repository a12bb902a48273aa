"""Bibliographic exports: each record is an event, whose members are its authors or keywords."""
