"""The experiments: what is simulated, cut into windows and tabulated."""
