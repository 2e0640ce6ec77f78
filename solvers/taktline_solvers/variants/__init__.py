"""One package for each kind of line, and the modules that they share."""
