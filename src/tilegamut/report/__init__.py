"""A page about a result that can be handed to a client. The plots are in `report.plots`."""

from tilegamut.report.page import report_html

__all__ = ["report_html"]
