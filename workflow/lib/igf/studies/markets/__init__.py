"""Real markets again

Our count beside the paper's in each moving window, with the number of components that ours separates from the noise
before asking how widely they are spread.
"""
