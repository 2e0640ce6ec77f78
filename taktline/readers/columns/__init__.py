"""Gives each column its role."""
