"""Whose prices they are, by the kind of source."""

TERMS = {
    "yahoo": "The prices are Yahoo's, and its terms apply: they are for your own use, not for passing on.",
    "snapshot": "The snapshot's prices are Yahoo's and Tiingo's, as others posted them on GitHub. The vendors' terms "
    "apply: they are for your own use, not for passing on.",
}
