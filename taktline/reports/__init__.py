"""Results in words, tables, charts and files."""
