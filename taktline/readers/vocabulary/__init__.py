"""The words and units that tables use, in several languages."""
