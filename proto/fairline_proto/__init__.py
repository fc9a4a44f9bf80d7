"""The wire format of the Fairline service."""
