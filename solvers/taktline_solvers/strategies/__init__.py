"""One module a strategy; `taktline_solvers.registry` lists them."""
