"""The style of every figure, and the plots that the library offers."""
