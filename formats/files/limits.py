"""What a reader refuses at once. Each limit is far above any real file's needs, and docs/formats.md lists them."""

MAX_BYTES = 16 * 10**9

# A packed file may grow to FREE_EXPANSION bytes plus MAX_EXPANSION times its size. Text that packs better is padding or
# one line repeated; our own GraphML reaches about 130 with xz.
MAX_EXPANSION = 200
FREE_EXPANSION = 32 * 10**6

# Isolated vertices take no room in a file, so a header could claim any number of them.
MAX_UNSEEN_VERTICES = 10_000_000

# Of elements in XML, lists in GML and JSON, and subgraphs in DOT. Drawing programs reach about 20.
MAX_NESTING = 200

# In bytes. A line of a graph format holds at most one vertex's neighbours.
MAX_LINE = 64 * 10**6
# For formats that may stand on one line: XML, JSON, GML, DOT, graph6, and a solver's model.
MAX_DOCUMENT_LINE = 2 * 10**9
