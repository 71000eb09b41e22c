"""The command line. `main` and `parser` import no numerical library, so `igf --help` is instant."""
