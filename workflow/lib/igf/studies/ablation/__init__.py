"""Where IGF's lead comes from

IGF adds three things to the Marčenko-Pastur (MP) count: it rescales the edge by an estimate of the noise, repeats that
estimate after each component, and filters by participation ratio. Here each is switched on by itself, beside the
Tracy-Widom (TW) count with the same rescaling.
"""
