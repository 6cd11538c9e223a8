"""Read a table in any form in which it was saved."""
