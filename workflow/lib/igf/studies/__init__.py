"""Our studies around the paper, listed in `listing`.

A study is one module, with a function `draw`. Its docstring is its title and caption.
"""
