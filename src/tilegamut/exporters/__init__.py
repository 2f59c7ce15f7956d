"""Write a result as files that media servers, engines and projector menus take."""

from tilegamut.exporters.folder import Export, export

__all__ = ["Export", "export"]
