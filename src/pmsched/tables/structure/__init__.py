"""Where tables lie in a grid: their header and rows, matrices, and what stands beside them. It goes by shape alone."""
