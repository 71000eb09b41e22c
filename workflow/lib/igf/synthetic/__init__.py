"""Markets whose factors are known."""
