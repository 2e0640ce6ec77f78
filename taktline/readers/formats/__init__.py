"""Opens each file format: as sheets of cells or, for benchmark formats, as a problem."""
