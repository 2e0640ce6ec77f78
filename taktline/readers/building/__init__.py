"""Builds the line and its problem from a parsed table."""
