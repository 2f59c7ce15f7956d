"""How much input is accepted. Each limit is far above real use; past it a file is refused."""

MEGABYTE = 2**20
# A file, and everything that is unpacked from it. A memory-mapped .npy has no limit.
MAX_BYTES = 64 * MEGABYTE
MAX_NESTING = 32
MAX_XML_ELEMENTS = 1_000_000
MAX_ROWS = 2**20
MAX_COLUMNS = 2**14
MAX_CELLS = 2**24
# The headings of a table must be among its first rows that are not empty.
MAX_TITLE_ROWS = 200
# Cubes of readings this large still fit a float.
MAX_MAGNITUDE = 1e30
# A warp or a mask, which is read one at a time and at once made small: a picture of 8K.
MAX_PIXELS = 8192 * 4320
