"""Proven limits on how good a roster can be."""
