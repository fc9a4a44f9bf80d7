"""The methods that turn an instance into a roster."""
