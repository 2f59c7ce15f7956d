"""Rows of cells to devices, for delimited text and workbooks alike."""
