"""Reading price files as people have them: bytes, then cells, then a table, then its layout."""
