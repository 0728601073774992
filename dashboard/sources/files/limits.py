"""How much an import takes. Each limit is well above real use, and is stated in docs/import.md."""

GB = 10**9

FILE_BYTES = 16 * GB  # a file, or all that a ZIP unpacks to
JSON_BYTES = 100 * 10**6  # one value, such as a frame's column; lists of rows are read in pieces
ZIP_MEMBERS = 20_000  # a year of hourly files is 8,784
PACKING_RATIO = 300  # real tables stay under 50
RATIO_FROM_BYTES = 50 * 10**6
LINE_CHARACTERS = 1_000_000
COLUMNS = 1_000
ROWS_PER_DAY = 1_000_000
ROWS_ABOVE_HEADER = 50
