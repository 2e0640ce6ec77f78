"""The methods of the papers, as strategies that can be asked for by name."""
