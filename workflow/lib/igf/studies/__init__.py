"""Our studies around the paper, listed in `listing`.

A study is a module with `draw`, or a folder whose `figure` module has it. Its docstring is its title and caption.
"""
