"""Lower bounds that hold before any search."""
