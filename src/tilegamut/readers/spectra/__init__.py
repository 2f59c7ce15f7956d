"""Spectra to XYZ, for any of the CIE observers."""
