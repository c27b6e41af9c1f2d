"""Second- and third-order corrections for waves that travel in one direction over a level bed."""
