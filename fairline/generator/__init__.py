"""Months to try Fairline on: synthetic ones, or samples of a real one."""

from fairline.generator.month import generate

__all__ = ["generate"]
