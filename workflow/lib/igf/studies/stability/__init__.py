"""Are the factors stable?

Above: the global factors of the first market in windows that share no day, largest first. Each is shaded by the share
of the other windows that have it too, and named after French's factors or the sectors; a dot has no name, and at most
seven are shown. Below: each market's median count against the window's length, and its count over the whole history
at three frequencies.
"""
