"""The page and the lines that tell a reviewer what a run found."""
