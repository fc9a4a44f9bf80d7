"""Instances, results and workbooks, written whole or not at all."""
