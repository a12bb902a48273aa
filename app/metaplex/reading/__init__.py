"""One way in: bytes, a recognised format, tables, the columns' roles, a draft."""
