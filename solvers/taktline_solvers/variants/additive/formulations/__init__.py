"""The constraint programs and integer programs."""
