"""Small books that shrinkage alone gets wrong: twins, clusters, funds against their holdings, crosses and curves.

Each asset's sparse hedge is found. The hedged books are stretched to the size of the noise before the shrinkage, and
matched to the sample after it.
"""
