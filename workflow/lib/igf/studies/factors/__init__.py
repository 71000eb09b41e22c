"""What the factors are

For each component that passes the paper's spectral test, how much of its returns French's factors explain, and how
much of its loadings the sectors explain. The factors are from Kenneth R. French's data library.
"""
