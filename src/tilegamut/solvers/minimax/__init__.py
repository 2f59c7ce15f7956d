"""The quasiconvex program: bring the eight corners as near to a target as the devices allow."""
