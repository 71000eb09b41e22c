"""The command line. Only `commands` and `loading` import the numerical libraries, so help is instant."""
