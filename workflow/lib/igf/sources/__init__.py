"""Where prices and factors come from, and the cache that keeps them."""
