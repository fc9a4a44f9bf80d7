"""Bids: each member's best line, the search under each policy, and its bound."""
