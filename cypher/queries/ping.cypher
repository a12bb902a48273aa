// Answers only if the database is open.
RETURN 1 AS alive
