"""A roster as one HTML page that works offline."""

from fairline.report.page import render_audit, render_report

__all__ = ["render_audit", "render_report"]
