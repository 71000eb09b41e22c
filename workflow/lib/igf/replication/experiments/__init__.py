"""The paper's experiments: what is simulated and tabulated."""
